using GridCV.Cli.Output;
using GridCV.Cli.Parsing;
using GridCV.Formats.Messages;
using GridCV.Workflows;
using GridCV.Workflows.Options;

namespace GridCV.Cli.Commands;

internal sealed class PredictCommand : DataCommand
{
    private const string DefaultReport = "fleet.html";

    private static readonly OptionDefinition<string> Out =
        Define.Location("out", "FILE", "Write the CSV here instead of to standard output");

    private static readonly OptionDefinition<string> Report = Define.OptionalLocation(
        "report", "FILE", $"Also write a page that lists the fleet by urgency [without FILE: {DefaultReport}]");

    public PredictCommand()
        : base(
            "predict",
            "Give the life distribution of each asset in service, as CSV.",
            "gridcv predict run/model.gridcv in-service.npy",
            "gridcv predict registry engines.csv --quantiles 0.01,0.1 --within 30 --out fleet.csv --report fleet.html")
    {
        AddOptions(Out);
        AddArgument(ModelPath);
        AddData(withLives: false);
        AddOptions([.. PredictOptions.Table, Report, Plugins.Option]);
        SetHandler(RunAsync);
    }

    private static async Task RunAsync(OptionValues values, CancellationToken cancellationToken)
    {
        var options = PredictOptions.Table.Read(values);
        options.Validate();
        var output = values.Find(Out) is not "-" and var path ? path : null;
        var report = values.Find(Report) is not "" and var given ? given : DefaultReport;
        OutputFiles.Check(InputsIn(values), output, report);

        var forecast = await ConsoleProgress.ShowAsync(
            progress => Workflow.PredictAsync(ModelIn(values), DataIn(values), options, progress, cancellationToken));
        if (output is null)
        {
            // A pipe that nobody reads blocks the writer, and Ctrl-C must still end the command.
            await Task.Run(() => WriteToStandardOutput(forecast), cancellationToken).WaitAsync(cancellationToken);
        }
        else
        {
            forecast.SaveCsv(output);
            Terminal.Progress(
                $"Wrote predictions for {Words.GroupedCount(forecast.Predictions.Count, "asset")} to {output}");
        }

        if (report is not null)
        {
            await HtmlReport.Of(forecast).SaveAsync(report, cancellationToken);
            Terminal.Progress($"Wrote the fleet's report to {report}");
        }

        // The cautions were shown when the data was read.
        Terminal.Notices(forecast.Notices.Except(forecast.Cautions));
    }

    private static void WriteToStandardOutput(FleetForecast forecast)
    {
        using var standardOutput = Console.OpenStandardOutput();
        forecast.WriteCsv(standardOutput);
    }
}
