using GridCV.Cli.Output;
using GridCV.Client;
using GridCV.Formats.Messages;
using GridCV.Workflows.Options;

namespace GridCV.Cli.ClusterCommands;

internal sealed class CancelCommand() : ClusterCommand(
    "cancel",
    "Stop a sweep on a cluster. Submitting it again resumes it.",
    needsId: true,
    "gridcv cancel 5f0c2a9d41b7e368 --cluster localhost:30000")
{
    protected override async Task RunAsync(SweepClient client, OptionValues values, CancellationToken cancellationToken)
    {
        var id = values.Require(Id);
        await client.CancelAsync(id, cancellationToken);
        var status = await client.GetStatusAsync(id, cancellationToken);
        Terminal.Progress(status.State == SweepState.Cancelled
            ? $"Sweep {id} is cancelled, with {status.Done:N0} of {status.Total:N0} cells kept. Submitting it "
                + "again resumes it."
            : $"Sweep {id} was not cancelled: its state is {Names.Of(status.State)}.");
    }
}
