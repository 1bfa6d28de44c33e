using GridCV.Cli.Output;
using GridCV.Formats.Messages;
using GridCV.Workflows;
using GridCV.Workflows.Options;

namespace GridCV.Cli.Commands;

internal sealed class PredictCommand : FleetCommand
{
    public PredictCommand()
        : base(
            "predict",
            "Give the life distribution of each asset in service, as CSV.",
            ("that lists the fleet by urgency", "fleet.html"),
            PredictOptions.Table,
            "gridcv predict run/model.gridcv in-service.npy",
            "gridcv predict registry engines.csv --quantiles 0.01,0.1 --within 30 --out fleet.csv --report fleet.html")
    {
        SetHandler(RunAsync);
    }

    private async Task RunAsync(OptionValues values, CancellationToken cancellationToken)
    {
        var options = PredictOptions.Table.Read(values);
        options.Validate();
        var (table, report) = OutputsIn(values);
        var recording = RecordingIn(values, hasHorizon: options.Within.Count > 0);
        var model = recording?.ReadModel() ?? ModelIn(values);

        var forecast = await ConsoleProgress.ShowAsync(
            progress => Workflow.PredictAsync(model, DataIn(values), options, progress, cancellationToken));
        var assets = Words.GroupedCount(forecast.Predictions.Count, "asset");
        await WriteAsync(forecast.WriteCsv, table, $"predictions for {assets}", cancellationToken);
        await WriteAsync(HtmlReport.Of(forecast), report, "the fleet's report", cancellationToken);

        // The cautions were shown when the data was read.
        Terminal.Notices(forecast.Notices.Except(forecast.Cautions));
        if (recording is not null)
        {
            Recording.Show(await Workflow.RecordAsync(
                recording.Registry, recording.Version, forecast, recording.Options, cancellationToken));
        }
    }
}
