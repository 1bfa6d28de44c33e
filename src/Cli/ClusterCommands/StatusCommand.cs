using GridCV.Cli.Output;
using GridCV.Cli.Parsing;
using GridCV.Client;
using GridCV.Formats.Messages;
using GridCV.Formats.Output;
using GridCV.Workflows.Options;
using GridCV.Workflows.Sweeping;

namespace GridCV.Cli.ClusterCommands;

internal sealed class StatusCommand : ClusterCommand
{
    public StatusCommand()
        : base(
            "status",
            "Show how far a sweep on a cluster has come, or list them all.",
            needsId: false,
            "gridcv status --cluster localhost:30000",
            "gridcv status 5f0c2a9d41b7e368 --cluster localhost:30000 --json") =>
        AddOptions(CommonOptions.Json);

    protected override async Task RunAsync(SweepClient client, OptionValues values, CancellationToken cancellationToken)
    {
        var id = values.Find(Id);
        var sweeps = id is null
            ? await client.ListAsync(cancellationToken)
            : [await client.GetStatusAsync(id, cancellationToken)];
        Terminal.Result(values.IsOn(CommonOptions.Json)
            ? JsonOutput.Text(id is null ? JsonOutput.List(sweeps, StatusJson.Of) : StatusJson.Of(sweeps[0]))
            : ToText(sweeps));
    }

    private static string ToText(IReadOnlyList<SweepStatus> sweeps) => sweeps.Count == 0
        ? "The cluster has no sweeps."
        : TextLayout.Table([
            ["Id", "Submitted (UTC)", "State", "Round", "Cells", "Failed", "Best so far"],
            .. sweeps.Select(sweep => new[]
            {
                sweep.Id, $"{sweep.Submitted.UtcDateTime:yyyy-MM-dd HH:mm}", Names.Of(sweep.State), $"{sweep.Round}",
                $"{sweep.Done:N0}/{sweep.Total:N0}", $"{sweep.Failed:N0}",
                sweep.Best is { } best ? $"{Words.Of(best)}: {Words.Figure(sweep.BestScore)}" : "-",
            })])
        + string.Concat(
            sweeps.Where(sweep => sweep.Failure is not null).Select(sweep => $"\n{sweep.Id} failed: {sweep.Failure}"));
}
