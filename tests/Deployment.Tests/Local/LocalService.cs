using System.Net;
using System.Net.Sockets;

namespace GridCV.Deployment.Tests;

/// <summary>A ClusterIP Service: an address of its own, whose connections go to the ready pods in turn.</summary>
internal sealed class LocalService : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _closed = new();

    public LocalService(Func<IPEndPoint[]> ready)
    {
        _listener.Start();
        _ = Accept(ready, _closed.Token);
    }

    public string Address => $"localhost:{((IPEndPoint)_listener.LocalEndpoint).Port}";

    public void Dispose()
    {
        _closed.Cancel();
        _listener.Dispose();
        _closed.Dispose();
    }

    // Nothing awaits these two: a fault only closes its connection, as in a real proxy.
    private async Task Accept(Func<IPEndPoint[]> ready, CancellationToken closed)
    {
        for (var turn = 0; ; turn++)
        {
            _ = Relay(await _listener.AcceptTcpClientAsync(closed), ready(), turn, closed);
        }
    }

    private static async Task Relay(TcpClient client, IPEndPoint[] pods, int turn, CancellationToken closed)
    {
        using (client)
        {
            using var pod = new TcpClient { NoDelay = true };
            client.NoDelay = true;
            await pod.ConnectAsync(pods[turn % pods.Length], closed);
            var near = client.GetStream();
            var far = pod.GetStream();
            await Task.WhenAny(near.CopyToAsync(far, closed), far.CopyToAsync(near, closed));
        }
    }
}
