using System.CommandLine;
using GridCV.Client;
using GridCV.Contracts;

namespace GridCV.Cli;

/// <summary>A command that asks something of a cluster, about one sweep.</summary>
internal abstract class ClusterCommand : Subcommand
{
    private readonly ClusterOptions _cluster = new();

    protected ClusterCommand(string name, string description, params string[] examples)
        : base(name, description, examples)
    {
        Add(Id);
        _cluster.AddTo(this);
        SetAction(async (parsed, cancellationToken) =>
        {
            var id = parsed.GetValue(Id) is { } given ? Hashes.CheckId(given) : null;
            await using var client = await _cluster.ConnectAsync(parsed, cancellationToken);
            await RunAsync(client, id!, parsed, cancellationToken);
        });
    }

    protected Argument<string> Id { get; } =
        new("ID") { Description = "The sweep's id, as `sweep --detach` and `status` print it" };

    protected abstract Task RunAsync(SweepClient client, string id, ParseResult parsed, CancellationToken cancellationToken);
}
