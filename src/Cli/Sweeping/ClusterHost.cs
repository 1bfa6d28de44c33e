using GridCV.Client;

namespace GridCV.Cli;

/// <summary>A connection to a cluster, where a job goes on whether or not anyone watches.</summary>
internal sealed class ClusterHost : JobHost
{
    private readonly CancellationTokenSource _connecting;

    public ClusterHost(Func<CancellationToken, Task<SweepClient>> connect, CancellationToken cancellationToken)
    {
        _connecting = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        Client = Task.Run<JobClient>(async () => (await connect(_connecting.Token)).Jobs, cancellationToken);
    }

    protected override Task<JobClient> Client { get; }

    public override async ValueTask DisposeAsync()
    {
        // A failure to connect has been reported already, or came second to bad input.
        await _connecting.CancelAsync();
        await ((Task)Client).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (Client.IsCompletedSuccessfully)
        {
            await (await Client).DisposeAsync();
        }

        _connecting.Dispose();
    }

    protected override string AdviceAfterInterruption(string id) =>
        $"The cluster goes on with what it was given: run the same command to rejoin it, or 'gridcv cancel {id}' to stop it.";
}
