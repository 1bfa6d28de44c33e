using GridCV.Client;

namespace GridCV.Silo;

/// <summary>Ends a silo that Orleans has given up on with a message and an exit status, rather than a core dump.</summary>
internal sealed class EvictionHandler : IFatalErrorHandler
{
    private readonly TaskCompletionSource _happened = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Only ever fails.</summary>
    public Task Happened => _happened.Task;

    public bool IsUnexpected(Exception exception) => true;

    public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null) =>
        _happened.TrySetException(new ClusterException(
            "This silo is out of the cluster, and the others have its work. Start it again to rejoin. "
                + (context ?? exception?.Message),
            exception));
}
