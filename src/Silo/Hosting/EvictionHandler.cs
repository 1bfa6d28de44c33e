using GridCV.Client;

namespace GridCV.Silo.Hosting;

/// <summary>Turns an eviction into a message and an exit status. Orleans' own handler would dump core.</summary>
internal sealed class EvictionHandler : IFatalErrorHandler
{
    private readonly TaskCompletionSource _evicted = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Fails with a <see cref="ClusterException"/> when the silo is evicted. It never succeeds.</summary>
    public Task Evicted => _evicted.Task;

    public bool IsUnexpected(Exception exception) => true;

    public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null) =>
        _evicted.TrySetException(new ClusterException(
            "This silo is out of the cluster, and the others have its work. Start it again to rejoin. "
                + (context ?? exception?.Message),
            exception));
}
