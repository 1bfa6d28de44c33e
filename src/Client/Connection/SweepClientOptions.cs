using System.Net;
using GridCV.Engine;

namespace GridCV.Client;

/// <summary>How to reach a cluster.</summary>
public sealed class SweepClientOptions
{
    /// <summary>
    /// Gateways as <c>HOST:PORT</c>. One is enough, and it may be a load balancer or a forwarded port.
    /// </summary>
    public IList<string> Gateways { get; } = [];

    /// <summary>
    /// A folder with <c>ca.crt</c>, <c>tls.crt</c> and <c>tls.key</c>. Null for a cluster without TLS.
    /// </summary>
    public string? TlsFolder { get; set; }

    /// <summary>
    /// How long a submission or a watch waits for a cluster that has stopped answering. The sweep itself goes on.
    /// </summary>
    public TimeSpan OutageTimeout { get; set; } = TimeSpan.FromMinutes(5);

    internal DnsEndPoint[] Validate()
    {
        var faults = Gateways.Where(gateway => Parse(gateway) is null)
            .Select(gateway => $"\"{gateway}\" is not a gateway's address. Write HOST:PORT, such as localhost:30000.")
            .ToList();
        if (Gateways.Count == 0)
        {
            faults.Add("No gateway is given. Give at least one as HOST:PORT, such as localhost:30000.");
        }

        if (OutageTimeout <= TimeSpan.Zero)
        {
            faults.Add($"{nameof(OutageTimeout)} must be above zero.");
        }

        InputException.ThrowIfAny(faults);
        return [.. Gateways.Select(gateway => Parse(gateway)!)];
    }

    private static DnsEndPoint? Parse(string? gateway) =>
        Uri.TryCreate($"tcp://{gateway?.Trim()}", UriKind.Absolute, out var uri)
        && uri is { Port: > 0, UserInfo: "", PathAndQuery: "/", Fragment: "", IdnHost.Length: > 0 }
            ? new DnsEndPoint(uri.IdnHost, uri.Port)
            : null;
}
