using GridCV.Contracts.Messages;
using GridCV.Contracts.Transport;
using GridCV.Grains.Infrastructure;

namespace GridCV.Grains.Worker;

/// <summary>
/// Gathers a job's reports into batches, and sends them one batch at a time until the aggregator has them.
/// </summary>
internal sealed class ReportBatcher(Func<CellReport[], Task> send, Action<int, Exception> dropped, TimeProvider time)
    : IDisposable
{
    private const int BatchSize = 512;
    private static readonly TimeSpan MaxDelay = TimeSpan.FromMilliseconds(25);
    private static readonly TimeSpan StuckAfter = TimeSpan.FromSeconds(10);

    private readonly CancellationTokenSource _closed = new();
    private readonly AsyncAutoResetEvent _sendNow = new();
    private readonly List<CellReport> _waiting = [];
    private readonly Lock _gate = new();
    private Task? _sending;

    /// <summary>The timestamp of the first try to send the batch that is on its way; zero when none is.</summary>
    private long _sentAt;

    public bool IsEmpty => Volatile.Read(ref _sending) is null;

    public bool IsStuck => Volatile.Read(ref _sentAt) is not 0 and var sent && time.GetElapsedTime(sent) > StuckAfter;

    public void Add(CellReport report)
    {
        lock (_gate)
        {
            _waiting.Add(report);
            _sending ??= Task.Run(SendAllAsync);
            if (_waiting.Count == BatchSize)
            {
                SendNow();
            }
        }
    }

    public void SendNow() => _sendNow.Set();

    public Task FlushAsync()
    {
        SendNow();
        return Volatile.Read(ref _sending) ?? Task.CompletedTask;
    }

    public void Dispose() => _closed.Cancel();

    private async Task SendAllAsync()
    {
        while (true)
        {
            await _sendNow.WaitAsync(MaxDelay);
            List<CellReport[]> batches;
            lock (_gate)
            {
                batches = Batches.Split(_waiting, report => report.Result.Length);
                _waiting.Clear();
            }

            foreach (var batch in batches)
            {
                Volatile.Write(ref _sentAt, time.GetTimestamp());
                await SendAsync(batch);
                Volatile.Write(ref _sentAt, 0);
            }

            lock (_gate)
            {
                if (_waiting.Count == 0)
                {
                    _sending = null;
                    return;
                }
            }
        }
    }

    private async Task SendAsync(CellReport[] batch)
    {
        try
        {
            _closed.Token.ThrowIfCancellationRequested();
            await Retries.UntilCancelledAsync(() => send(batch), _closed.Token);
        }
        catch (Exception fault)
        {
            if (!_closed.IsCancellationRequested)
            {
                dropped(batch.Length, fault);
            }
        }
    }
}
