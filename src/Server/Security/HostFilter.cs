using System.Net;
using GridCV.Formats.Messages;
using GridCV.Server.Http;
using GridCV.Server.Settings;
using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Security;

/// <summary>
/// Refuses foreign Host headers. This defeats DNS rebinding, by which a web site points its own name at the server.
/// </summary>
internal sealed class HostFilter(ServerSettings settings, HttpsCertificate? certificate)
{
    private readonly HashSet<string> _names = new(
        ["localhost", .. settings.Hosts, .. settings.IsLoopback ? [] : new[] { Dns.GetHostName() }],
        StringComparer.OrdinalIgnoreCase);

    /// <exception cref="RequestException">The request is for another host.</exception>
    public void Check(HttpRequest request)
    {
        if (!Allows(request.Host.Host))
        {
            throw new RequestException(
                StatusCodes.Status400BadRequest,
                $"This server does not answer to the name {Words.Quote(request.Host.Host)}. If that is one of its "
                    + $"names, start it with the name in {ServerKeys.Host}.");
        }
    }

    // An address cannot be rebound, so a server on the network accepts any: it may be a load balancer's.
    public bool Allows(string host) => _names.Contains(host)
        || (IPAddress.TryParse(host, out var address)
            ? !settings.IsLoopback || IPAddress.IsLoopback(address)
            : certificate?.Covers(host) == true);
}
