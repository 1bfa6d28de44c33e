using GridCV.Client;
using GridCV.Client.Jobs;
using GridCV.Workflows.Events;

namespace GridCV.Workflows.Sweeping;

/// <summary>A connection to a cluster, where a job goes on whether or not anyone watches.</summary>
internal sealed class ClusterHost : JobHost
{
    private readonly ClusterJobClient _client;
    private readonly CancellationTokenSource _stopConnecting;
    private readonly Task _connecting;

    public ClusterHost(SweepClientOptions cluster, WorkflowContext context)
        : base(context)
    {
        _client = new ClusterJobClient(cluster);
        _stopConnecting = CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken);
        _connecting = Task.Run(() => _client.ConnectAsync(_stopConnecting.Token));
    }

    /// <summary>Submits the job and returns its id, without waiting for it to end.</summary>
    public async Task<string> SubmitAsync(PlannedJob job)
    {
        Announce(job);
        await _connecting.ConfigureAwait(false);
        return await _client.SubmitAsync(job, UploadProgress, Context.CancellationToken).ConfigureAwait(false);
    }

    public override async ValueTask DisposeAsync()
    {
        // A failure to connect has either been thrown already, or matters less than the fault that is being thrown.
        await _stopConnecting.CancelAsync().ConfigureAwait(false);
        await _connecting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _client.DisposeAsync().ConfigureAwait(false);
        _stopConnecting.Dispose();
    }

    protected override async Task<JobClient> GetClientAsync()
    {
        await _connecting.ConfigureAwait(false);
        return _client;
    }
}
