namespace GridCV.Client.Connection;

/// <summary>Makes grain calls for a client: through a gateway, or within the process.</summary>
internal interface IGrainCaller : IAsyncDisposable
{
    /// <summary>Makes a call, which must be idempotent because it may be retried.</summary>
    Task<T> CallAsync<T>(Func<IGrainFactory, Task<T>> call, CallPolicy policy, CancellationToken cancellationToken);
}

/// <summary>How long a call is retried, and whether it has a time-out.</summary>
internal enum CallPolicy
{
    /// <summary>Retried for a few seconds, so that a user soon hears that the cluster is out of reach.</summary>
    FailFast,

    /// <summary>Retried through a failover or a restart, for a cluster that has answered before.</summary>
    WaitForRecovery,

    /// <summary>As <see cref="WaitForRecovery"/>, but with no time-out, since the work may take minutes.</summary>
    LongRunning,
}
