using System.Net;
using System.Net.Sockets;

namespace GridCV.Cluster.Tests;

/// <summary>Forwards a loopback port to another, as <c>kubectl port-forward</c> does.</summary>
internal sealed class Forwarder : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly Func<Stream, Task<Stream>> _wrap;
    private long _allowed;

    /// <summary>Starts forwarding.</summary>
    /// <param name="target">The port to forward to.</param>
    /// <param name="limit">What clients send beyond this many bytes goes nowhere, however often they connect.</param>
    /// <param name="wrap">Puts a layer, such as TLS, on each connection to the target.</param>
    public Forwarder(int target, long limit = long.MaxValue, Func<Stream, Task<Stream>>? wrap = null)
    {
        _wrap = wrap ?? Task.FromResult;
        _allowed = limit;
        _listener.Start();
        Task.Run(async () =>
        {
            while (true)
            {
                ServeAsync(await _listener.AcceptTcpClientAsync(), target).Ignore();
            }
        }).Ignore();
    }

    public string Address => _listener.LocalEndpoint.ToString()!;

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public void Dispose() => _listener.Dispose();

    private async Task ServeAsync(TcpClient client, int target)
    {
        using (client)
        using (var server = new TcpClient())
        {
            await server.ConnectAsync(IPAddress.Loopback, target);
            await using var stream = await _wrap(server.GetStream());
            await Task.WhenAny(SendAsync(client, stream), stream.CopyToAsync(client.GetStream()));
        }
    }

    private async Task SendAsync(TcpClient from, Stream to)
    {
        var buffer = new byte[1 << 16];
        for (int count; (count = await from.GetStream().ReadAsync(buffer)) > 0;)
        {
            var allowed = Interlocked.Add(ref _allowed, -count) + count;
            await to.WriteAsync(buffer.AsMemory(0, (int)Math.Clamp(allowed, 0, count)));
        }
    }
}
