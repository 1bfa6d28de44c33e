using GridCV.Cli.Parsing;
using GridCV.Client;
using GridCV.Contracts.Messages;
using GridCV.Engine;
using GridCV.Workflows.Options;

namespace GridCV.Cli.ClusterCommands;

/// <summary>A command that connects to a cluster, and asks it about a sweep.</summary>
internal abstract class ClusterCommand : Subcommand
{
    protected static readonly OptionDefinition<string> Id =
        Define.Text("id", "ID", "The sweep's id, as `sweep --detach` and `status` print it");

    protected ClusterCommand(string name, string description, bool needsId, params string[] examples)
        : base(name, description, examples)
    {
        AddArgument(Id, needsId);
        AddOptions(ClusterOptions.All);
        SetHandler(ConnectAndRunAsync);
    }

    protected abstract Task RunAsync(SweepClient client, OptionValues values, CancellationToken cancellationToken);

    private async Task ConnectAndRunAsync(OptionValues values, CancellationToken cancellationToken)
    {
        if (values.Find(Id) is { } id)
        {
            Hashes.CheckId(id);
        }

        var cluster = ClusterOptions.Read(values) ?? throw new InputException(
            "This command works on a cluster. Give --cluster HOST:PORT, or set GRIDCV_CLUSTER.");
        await using var client = await SweepClient.ConnectAsync(cluster, cancellationToken);
        await RunAsync(client, values, cancellationToken);
    }
}
