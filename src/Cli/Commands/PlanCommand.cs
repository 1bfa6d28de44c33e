using GridCV.Cli.Output;
using GridCV.Cli.Parsing;
using GridCV.Formats.Messages;
using GridCV.Formats.Output;
using GridCV.Workflows;
using GridCV.Workflows.Options;

namespace GridCV.Cli.Commands;

internal sealed class PlanCommand : FleetCommand
{
    public PlanCommand()
        : base(
            "plan",
            "Say which assets to replace and when, as CSV, with the spares to order and the saving.",
            ("with the work list, to print", "plan.html"),
            [.. PlanOptions.Definitions, CommonOptions.Json],
            "gridcv plan run in-service.csv --failure-cost 10000 --replacement-cost 1000 --visit-every 10",
            "gridcv plan run today.csv --attributes machines.csv --failure-cost downtime --replacement-cost 800 --json")
    {
        SetHandler(RunAsync);
    }

    private async Task RunAsync(OptionValues values, CancellationToken cancellationToken)
    {
        var options = PlanOptions.Read(values);
        options.Validate();
        var (table, report) = OutputsIn(values);
        var recording = RecordingIn(values, hasHorizon: true);
        var model = recording?.ReadModel() ?? ModelIn(values);
        var isJson = values.IsOn(CommonOptions.Json);

        var plan = await ConsoleProgress.ShowAsync(
            progress => Workflow.PlanAsync(model, DataIn(values), options, progress, cancellationToken));
        if (table is not null || !isJson)
        {
            var assets = Words.GroupedCount(plan.Assets.Count, "asset");
            await WriteAsync(plan.WriteCsv, table, $"the plan for {assets}", cancellationToken);
        }

        await WriteAsync(HtmlReport.Of(plan), report, "the plan's report", cancellationToken);
        Terminal.Notices(plan.Notices.Except(plan.Forecast.Cautions));

        // Standard output holds one thing: the JSON, the table, or else the sentences.
        var text = isJson ? JsonOutput.Text(plan.ToJson()) : string.Join('\n', plan.Sentences);
        Action<string> write = isJson || table is not null ? Terminal.Result : Terminal.Progress;
        write(text);
        if (recording is not null)
        {
            Recording.Show(await Workflow.RecordPlanAsync(
                recording.Registry, recording.Version, plan, recording.Options, cancellationToken));
        }
    }
}
