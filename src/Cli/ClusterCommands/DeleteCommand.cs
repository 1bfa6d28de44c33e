using GridCV.Cli.Output;
using GridCV.Client;
using GridCV.Workflows.Options;

namespace GridCV.Cli.ClusterCommands;

internal sealed class DeleteCommand() : ClusterCommand(
    "delete",
    "Remove a sweep from a cluster, with its data and cells unless another sweep uses them.",
    needsId: true,
    "gridcv delete 5f0c2a9d41b7e368 --cluster localhost:30000")
{
    protected override async Task RunAsync(SweepClient client, OptionValues values, CancellationToken cancellationToken)
    {
        var id = values.Require(Id);
        await client.DeleteAsync(id, cancellationToken);
        Terminal.Progress($"Sweep {id} is deleted.");
    }
}
