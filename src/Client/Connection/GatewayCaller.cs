using System.Diagnostics;
using System.Net;
using GridCV.Contracts.Messages;
using GridCV.Contracts.Threading;
using GridCV.Contracts.Transport;
using Polly;
using Polly.Timeout;

namespace GridCV.Client.Connection;

/// <summary>
/// Calls a cluster through one gateway at a time. After a fault it connects afresh, to the next gateway.
/// </summary>
internal sealed class GatewayCaller(SweepClientOptions options) : IGrainCaller
{
    private static readonly TimeSpan FailFastWait = TimeSpan.FromSeconds(4);
    private static readonly ResiliencePipeline CallTimeout =
        new ResiliencePipelineBuilder().AddTimeout(TimeSpan.FromSeconds(15)).Build();

    private readonly DnsEndPoint[] _gateways = options.Validate();
    private readonly TlsFolder? _tls = options.TlsFolder is { } folder ? new TlsFolder(folder) : null;
    private readonly TimeSpan _outage = options.OutageTimeout;
    private readonly Lock _gate = new();
    private Task<GatewayConnection>? _connection;
    private int _next;
    private bool _disposed;

    public async Task<T> CallAsync<T>(
        Func<IGrainFactory, Task<T>> call, CallPolicy policy, CancellationToken cancellationToken)
    {
        var began = Stopwatch.GetTimestamp();
        var attempts = 0;
        var wait = policy == CallPolicy.FailFast && FailFastWait < _outage ? FailFastWait : _outage;

        // Every gateway is tried at least once, however long the others took to fail.
        var retry = Retries.Backoff(
            fault => IsTransient(fault) && (++attempts < _gateways.Length || Stopwatch.GetElapsedTime(began) < wait));
        var timeout = policy == CallPolicy.LongRunning ? ResiliencePipeline.Empty : CallTimeout;
        try
        {
            return await new ResiliencePipelineBuilder().AddRetry(retry).Build()
                .ExecuteAsync(token => AttemptAsync(call, timeout, token), cancellationToken).ConfigureAwait(false);
        }
        catch (Exception fault) when (IsTransient(fault))
        {
            throw new ClusterException(Describe(fault), fault);
        }
    }

    public async ValueTask DisposeAsync()
    {
        Task<GatewayConnection>? last;
        lock (_gate)
        {
            last = _connection;
            _connection = null;
            _disposed = true;
        }

        if (last is not null)
        {
            // A connection that is still being made closes itself later; an interrupted command does not wait for it.
            await CloseAsync(last)
                .WaitAtMostAsync(TimeSpan.FromSeconds(last.IsCompleted ? 2 : 0))
                .ConfigureAwait(false);
        }
    }

    private static bool IsTransient(Exception fault) =>
        Wire.IsTransient(fault) || fault is GatewayException or TimeoutRejectedException;

    private static async Task CloseAsync(Task<GatewayConnection> connection) =>
        await (await connection.ConfigureAwait(false)).DisposeAsync().ConfigureAwait(false);

    private async ValueTask<T> AttemptAsync<T>(
        Func<IGrainFactory, Task<T>> call, ResiliencePipeline timeout, CancellationToken cancellationToken)
    {
        var current = Connect();
        try
        {
            var gateway = await current.WaitAsync(cancellationToken).ConfigureAwait(false);
            return await timeout.ExecuteAsync(
                token => new ValueTask<T>(gateway.CallAsync(call, token)), cancellationToken)
                .ConfigureAwait(false);
        }
        catch (Exception fault)
            when (current.IsFaulted || (IsTransient(fault) && fault is not StoreUnavailableException))
        {
            Drop(current);
            throw;
        }
    }

    private Task<GatewayConnection> Connect()
    {
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            var gateway = _gateways[_next % _gateways.Length];
            return _connection ??= Task.Run(() => GatewayConnection.OpenAsync(gateway, _tls));
        }
    }

    private void Drop(Task<GatewayConnection> failed)
    {
        lock (_gate)
        {
            if (_connection == failed)
            {
                _connection = null;
                _next = _next + 1;
                Task.Run(() => CloseAsync(failed)).Ignore();
            }
        }
    }

    private string Describe(Exception fault)
    {
        var cluster = string.Join(", ", _gateways.Select(gateway => $"{gateway.Host}:{gateway.Port}"));
        return fault switch
        {
            StoreUnavailableException => $"The cluster at {cluster} cannot reach its database. {fault.Message}",
            GatewayException => $"Cannot reach the cluster at {cluster}: {fault.Message}",
            _ => $"The cluster at {cluster} does not answer. A silo may have just died; try again in a few seconds.",
        };
    }
}
