using System.Collections.Concurrent;
using System.Net;
using System.Text.Json.Nodes;

namespace GridCV.Server.Tests;

/// <summary>A webhook's receiver on loopback.</summary>
internal sealed class Receiver : IDisposable
{
    /// <summary>The part of the address that stands for a webhook's password.</summary>
    public const string Secret = "hook-secret";

    private readonly HttpListener _listener = new();

    public Receiver()
    {
        Address = new Uri($"http://127.0.0.1:{FreePort.Next()}/{Secret}/");
        _listener.Prefixes.Add(Address.AbsoluteUri);
        _listener.Start();
        _ = Task.Run(ServeAsync);
    }

    public Uri Address { get; }

    /// <summary>Gives the status of each answer. It runs before the answer is sent.</summary>
    public Func<int> Status { get; set; } = () => 204;

    /// <summary>The alerts that it has taken.</summary>
    public ConcurrentQueue<JsonNode> Taken { get; } = new();

    public void Dispose() => _listener.Close();

    private async Task ServeAsync()
    {
        while (_listener.IsListening)
        {
            try
            {
                var call = await _listener.GetContextAsync();
                var alert = await JsonNode.ParseAsync(call.Request.InputStream);
                call.Response.StatusCode = Status();
                if (call.Response.StatusCode < 300)
                {
                    Taken.Enqueue(alert!);
                }

                call.Response.Close();
            }
            catch (Exception fault) when (fault is HttpListenerException or IOException or ObjectDisposedException)
            {
                // The sender was killed, or the test is over.
            }
        }
    }
}
