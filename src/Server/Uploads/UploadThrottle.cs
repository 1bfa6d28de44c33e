using System.Threading.RateLimiting;
using GridCV.Engine;
using GridCV.Formats.Messages;
using GridCV.Server.Http;

namespace GridCV.Server.Uploads;

/// <summary>
/// Limits one kind of upload: how many start in a minute, are in progress, and are being computed on; and how much
/// disk they take.
/// </summary>
/// <param name="noun">What to call one in a message.</param>
/// <param name="rateOption">The option that sets the rate.</param>
/// <param name="perMinute">The rate.</param>
/// <param name="inProgress">How many may be in progress. More are refused.</param>
/// <param name="computing">How many may be computed on. More wait, on disk, which bounds the memory.</param>
/// <param name="diskBytes">The size of all that are in progress.</param>
internal sealed class UploadThrottle(
    string noun, OptionKey rateOption, int perMinute, int inProgress, int computing, long diskBytes) : IDisposable
{
    private static readonly TimeSpan Window = TimeSpan.FromMinutes(1);

    private readonly FixedWindowRateLimiter _rate = new(new() { PermitLimit = perMinute, Window = Window });
    private readonly ConcurrencyLimiter _inProgress = new(new() { PermitLimit = inProgress });
    private readonly ConcurrencyLimiter _computing = new(new() { PermitLimit = computing, QueueLimit = int.MaxValue });
    private long _bytesOnDisk;

    /// <summary>Admits an upload until the result is disposed.</summary>
    /// <exception cref="RequestException">There are too many.</exception>
    public IDisposable Admit()
    {
        using var started = _rate.AttemptAcquire();
        if (!started.IsAcquired)
        {
            throw RequestException.TooMany(
                $"The server takes {Words.GroupedCount(perMinute, noun)} a minute. Wait, or start it with a higher "
                    + $"{rateOption}.",
                Window);
        }

        return _inProgress.AttemptAcquire() is { IsAcquired: true } lease
            ? lease
            : throw RequestException.TooMany(
                $"The server is busy with {Words.GroupedCount(inProgress, noun)}. Try again in a moment.",
                TimeSpan.FromSeconds(1));
    }

    /// <summary>Counts bytes that are about to be written, until they are released.</summary>
    /// <exception cref="RequestException">There are too many.</exception>
    public void ReserveBytes(long bytes)
    {
        if (Interlocked.Add(ref _bytesOnDisk, bytes) > diskBytes)
        {
            ReleaseBytes(bytes);
            throw RequestException.TooMany(
                $"The {noun}s in progress fill the {diskBytes >> 20:N0} MB that the server keeps for them. "
                    + "Try again in a moment.",
                TimeSpan.FromSeconds(10));
        }
    }

    public void ReleaseBytes(long bytes) => Interlocked.Add(ref _bytesOnDisk, -bytes);

    /// <summary>Waits for a turn to compute, which lasts until the result is disposed.</summary>
    public async Task<IDisposable> WaitToComputeAsync(CancellationToken cancellationToken) =>
        await _computing.AcquireAsync(permitCount: 1, cancellationToken);

    public void Dispose()
    {
        _rate.Dispose();
        _inProgress.Dispose();
        _computing.Dispose();
    }
}
