using System.Globalization;
using System.Text.Json.Nodes;
using GridCV.Engine;
using GridCV.Formats.Messages;
using GridCV.Formats.Output;
using GridCV.Reports.FleetPage;
using GridCV.Workflows.Predicting;

namespace GridCV.Workflows;

/// <summary>The life distribution of each asset in service.</summary>
public sealed class FleetForecast
{
    private readonly Model _model;
    private readonly PredictionTable _table;
    private readonly Lazy<IReadOnlyList<IReadOnlyList<Prediction>>> _histories;
    private readonly IReadOnlyList<Prediction> _rows;

    internal FleetForecast(Model model, Dataset dataset, PredictOptions options)
    {
        _model = model;
        _table = new PredictionTable(options.Level, options.Quantiles, options.Within, options.History);
        _histories = new(() => model.History(dataset));
        Predictions = model.Predict(dataset);
        Notices = [.. PredictionNotices.For(model, Predictions)];
        _rows = options.History ? [.. _histories.Value.SelectMany(history => history)] : Predictions;
    }

    /// <summary>A prediction for each asset, in the data's order, at the time of its last frame.</summary>
    public IReadOnlyList<Prediction> Predictions { get; }

    /// <summary>Reasons for doubting the predictions, such as how many assets carry each flag.</summary>
    public IReadOnlyList<string> Notices { get; }

    /// <summary>Writes the table that <c>gridcv predict</c> prints, and leaves the stream open.</summary>
    public void WriteCsv(Stream destination)
    {
        ArgumentNullException.ThrowIfNull(destination);
        _table.Write(destination, _rows);
    }

    /// <summary>Writes that table to a file. A file that is already there is replaced in one step.</summary>
    public void SaveCsv(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        AtomicFile.Write(path, WriteCsv);
    }

    /// <summary>
    /// The table as JSON: <c>predictions</c> has an object for each row, with a field for each column.
    /// </summary>
    public JsonObject ToJson() => new()
    {
        ["format"] = JsonOutput.Format,
        ["level"] = _table.Level,
        ["predictions"] = JsonOutput.List(_rows, ToJson),
        ["notices"] = JsonOutput.List(Notices, notice => notice),
    };

    /// <summary>
    /// The page that lists the fleet by urgency. It needs a prediction at every frame, so it takes time.
    /// </summary>
    internal string RenderReport() => FleetReport.Render(_model, _histories.Value, _table.Level);

    private JsonObject ToJson(Prediction row)
    {
        var interval = row.Interval(_table.Level);
        var json = new JsonObject
        {
            ["asset"] = row.Asset,
            ["age"] = JsonOutput.Number(row.Age),
            ["life"] = JsonOutput.Number(row.Life),
            ["lower"] = JsonOutput.Number(interval.Lower),
            ["upper"] = JsonOutput.Number(interval.Upper),
            ["remaining"] = JsonOutput.Number(row.Remaining),
            ["location"] = JsonOutput.Number(row.Location),
            ["scale"] = JsonOutput.Number(row.Scale),
            ["flags"] = JsonOutput.List(PredictionTable.Each(row.Flags), flag => Names.Of(flag)),
        };
        foreach (var fraction in _table.Quantiles)
        {
            json[FieldName("q", fraction)] = JsonOutput.Number(row.Quantile(fraction));
        }

        foreach (var time in _table.Horizons)
        {
            json[FieldName("fail_within_", time)] = JsonOutput.Number(row.ChanceOfFailingWithin(time));
        }

        if (_table.WithFrame)
        {
            json["frame"] = row.Frame;
        }

        return json;
    }

    private static string FieldName(string prefix, double number) =>
        prefix + number.ToString(CultureInfo.InvariantCulture);
}
