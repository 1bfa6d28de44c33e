using System.Text.Json.Nodes;
using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Output;
using GridCV.Formats.Results;
using GridCV.Formats.Tables;
using GridCV.Reports.FleetPage;
using GridCV.Workflows.Options;
using GridCV.Workflows.Predicting;

namespace GridCV.Workflows;

/// <summary>The life distribution of each asset in service.</summary>
public sealed class FleetForecast
{
    private readonly FleetClock _clock;
    private readonly PredictionTable _table;
    private readonly IReadOnlyList<Prediction> _rows;

    internal FleetForecast(Model model, Fleet fleet, PredictOptions options)
    {
        var clock = new FleetClock(model, fleet, options.AsOf);
        var dataset = clock.Fleet.ToDataset();
        var remarks = model.Notices(dataset).Select(OptionKey.Spell).ToList();
        _clock = clock;
        Model = model;
        Options = options;
        Details = new FleetDetails
        {
            Dataset = dataset,
            Dates = AssetDates.Of(clock.Fleet),
            Unit = TimeUnits.Of(model, fleet.Unit),
            Within = options.Within,
            Cautions = fleet.Cautions,
            Notices = remarks,
            IsAsOf = options.AsOf is not (null or LogSpan.Newest),
        };
        var machines = new MachineForecasts(model, dataset);
        Prediction Flagged(Prediction one) =>
            fleet.WithUnknownInputs.Contains(machines.MachineOf(one)) ? one.With(Warnings.Unknown) : one;
        List<Prediction> latest = [.. model.Predict(dataset).Select(Flagged)
            .Select(one => clock.IsStale(one) ? one.With(Warnings.Stale) : one)];
        var asked = options.AsOf is null ? latest : latest.ConvertAll(clock.AtPresent);
        AtPresent = Details.Dates is null ? asked : latest.ConvertAll(clock.AtPresent);
        Earlier = options.History
            ? [.. model.History(dataset).Select(history => history.SkipLast(1).Select(Flagged).ToList())]
            : latest.ConvertAll(_ => new List<Prediction>());

        Predictions = machines.Of(asked);
        _rows = options.History
            ? [.. machines.Of(Earlier.Zip(asked, (earlier, now) => earlier.Append(now).ToArray()))]
            : Predictions;
        var dates = machines.DatesOf(Details.Dates, asked);
        _table = new PredictionTable(options.Level, options.Quantiles, options.Within, options.History, dates)
        {
            Modes = model.Modes,
        };
        Cautions = [.. fleet.Cautions.Select(caution => caution.ToString())];
        Notices = [.. Cautions, .. remarks, .. FlagNotices(options).Select(OptionKey.Spell)];
    }

    /// <summary>
    /// A prediction for each asset, in the data's order, at the time of its last frame or as of the time given. With a
    /// log of failures, an asset is a machine's current run, under the machine's name.
    /// </summary>
    public IReadOnlyList<Prediction> Predictions { get; }

    /// <summary>Reasons for doubting the predictions, such as how many assets carry each flag.</summary>
    public IReadOnlyList<string> Notices { get; }

    /// <summary>The notices that are doubts about the records, which the user must not miss.</summary>
    public IReadOnlyList<string> Cautions { get; }

    internal Model Model { get; }

    internal PredictOptions Options { get; }

    internal FleetDetails Details { get; }

    /// <summary>Each asset's forecast at the fleet's present. Where a model has parts, each part is an asset.</summary>
    internal IReadOnlyList<Prediction> AtPresent { get; }

    /// <summary>Those assets' forecasts at their earlier frames, if the history was asked for.</summary>
    internal IReadOnlyList<List<Prediction>> Earlier { get; }

    /// <summary>
    /// The date at which a prediction's asset has an age, such as its <see cref="Prediction.Life"/>. Null if the data
    /// has no dates, or the date is thousands of years away. If the data has no zone, the offset is zero.
    /// </summary>
    public DateTimeOffset? DateAt(Prediction prediction, double age)
    {
        ArgumentNullException.ThrowIfNull(prediction);
        return _table.Dates?.At(prediction.Asset, age);
    }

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
        ["unit"] = Details.Unit,
        ["predictions"] = _table.ToJson(_rows),
        ["notices"] = JsonOutput.List(Notices, notice => notice),
        ["cautions"] = JsonOutput.List(Cautions, caution => caution),
    };

    /// <inheritdoc cref="FleetClock.StartOf"/>
    internal double StartOf(Prediction prediction) => _clock.StartOf(prediction);

    /// <summary>The page that lists the fleet by urgency. It needs earlier predictions too, so it takes time.</summary>
    internal string RenderReport() => FleetReport.Render(Model, AtPresent, _table.Level, Details);

    /// <summary>Counts and explains the flags, which are easy to miss in a long table.</summary>
    private IEnumerable<string> FlagNotices(PredictOptions options)
    {
        if (Model.Options.Protocol == Protocol.Paper)
        {
            yield return $"This model was fitted to whole streams ({WorkflowKeys.Protocol} paper), "
                + "and can be far out for assets in service.";
        }

        var assets = Words.GroupedCount(Predictions.Count, "asset");
        foreach (var (flag, count) in FlagWords.Counts(Predictions))
        {
            yield return $"{count:N0} of {assets} flagged '{Names.Of(flag)}': {FlagWords.Meaning(flag)}."
                + (flag == Warnings.Stale && options.AsOf is null
                    ? $" Its risks count from that reading. {ReadKeys.AsOf} {LogSpan.Newest} counts from the fleet's."
                    : "");
        }
    }
}
