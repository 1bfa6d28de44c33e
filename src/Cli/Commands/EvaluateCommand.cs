using GridCV.Cli.Output;
using GridCV.Cli.Parsing;
using GridCV.Formats.Output;
using GridCV.Workflows;
using GridCV.Workflows.Options;

namespace GridCV.Cli.Commands;

internal sealed class EvaluateCommand : DataCommand
{
    private static readonly OptionDefinition<string> Report =
        Define.Location("report", "FILE", "Also write a page with the figures, the calibration and the alarms");

    public EvaluateCommand()
        : base(
            "evaluate",
            "Measure a model's errors and risks against known lives, beside those of knowing only the age.",
            "gridcv evaluate run/model.gridcv test.npy --lives test-lives.csv --score-at 0.3,0.6",
            "gridcv evaluate run/model.gridcv test_FD001.txt --lives RUL_FD001.txt --remaining --cap 125 --json",
            "gridcv evaluate run telemetry.csv --failures failures.csv --every 6 --within 24 --report check.html",
            "gridcv evaluate run test.csv --lives last-frame --failure-cost 10 --replacement-cost 1 --visit-every 10")
    {
        AddArgument(ModelPath);
        AddData(withLives: true);
        AddOptions([.. EvaluateOptions.Definitions, CommonOptions.Json, Report, Plugins.Option]);
        SetHandler(RunAsync);
    }

    private static async Task RunAsync(OptionValues values, CancellationToken cancellationToken)
    {
        var options = EvaluateOptions.Read(values);
        options.Validate();
        var report = values.Find(Report);
        OutputFiles.Check(InputsIn(values), report);

        var result = await ConsoleProgress.ShowAsync(
            progress => Workflow.EvaluateAsync(ModelIn(values), DataIn(values), options, progress, cancellationToken));
        Terminal.Notices(result.Notices);
        Terminal.Result(values.IsOn(CommonOptions.Json) ? JsonOutput.Text(result.ToJson()) : EvaluationText.Of(result));
        if (report is not null)
        {
            await HtmlReport.Of(result).SaveAsync(report, cancellationToken);
            Terminal.Progress($"Wrote the report to {report}");
        }
    }
}
