using Polly;
using Polly.Retry;

namespace GridCV.Contracts.Transport;

internal static class Retries
{
    private static readonly Lazy<ResiliencePipeline> Pipeline =
        new(() => new ResiliencePipelineBuilder().AddRetry(Backoff(Wire.IsTransient)).Build());

    /// <summary>Jittered, doubling pauses from 50 ms up to a second, for as long as the faults are transient.</summary>
    public static RetryStrategyOptions Backoff(Func<Exception, bool> isTransient) => new()
    {
        ShouldHandle = attempt => ValueTask.FromResult(attempt.Outcome.Exception is { } fault && isTransient(fault)),
        MaxRetryAttempts = int.MaxValue,
        BackoffType = DelayBackoffType.Exponential,
        Delay = TimeSpan.FromMilliseconds(50),
        MaxDelay = TimeSpan.FromSeconds(1),
        UseJitter = true,
    };

    /// <summary>Retries a call through an outage of the store or of other silos, until it is cancelled.</summary>
    public static async Task<T> UntilCancelledAsync<T>(Func<Task<T>> call, CancellationToken cancellationToken)
    {
        // The first try bypasses the pipeline, which an embedded run then never has to load.
        try
        {
            return await call().WaitAsync(cancellationToken);
        }
        catch (Exception fault) when (Wire.IsTransient(fault))
        {
            return await Pipeline.Value.ExecuteAsync(async token => await call().WaitAsync(token), cancellationToken);
        }
    }

    public static Task UntilCancelledAsync(Func<Task> call, CancellationToken cancellationToken) => UntilCancelledAsync(
        async () =>
        {
            await call();
            return true;
        },
        cancellationToken);
}
