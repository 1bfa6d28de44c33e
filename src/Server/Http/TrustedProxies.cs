using System.Net;
using Microsoft.AspNetCore.Builder;
using ForwardedHeaders = Microsoft.AspNetCore.HttpOverrides.ForwardedHeaders;

namespace GridCV.Server.Http;

/// <summary>The proxies whose word is taken for a request's host, its scheme and its caller's address.</summary>
internal static class TrustedProxies
{
    /// <summary>An address, or a network such as 10.0.0.0/8. Null for any other text.</summary>
    public static IPNetwork? Parse(string text)
    {
        // On its own, IPAddress would read "8080" as 0.0.31.144.
        var isIPv6 = text.Contains(':');
        var whole = text.Contains('/') ? text : $"{text}/{(isIPv6 ? 128 : 32)}";
        return (isIPv6 || text.Count('.') == 3) && IPNetwork.TryParse(whole, out var network) ? network : null;
    }

    public static void UseTrustedProxies(this IApplicationBuilder app, IReadOnlyList<string> proxies)
    {
        // With no proxy listed, ASP.NET Core would trust every caller.
        if (proxies.Count == 0)
        {
            return;
        }

        var options = new ForwardedHeadersOptions
        {
            ForwardedHeaders =
                ForwardedHeaders.XForwardedFor | ForwardedHeaders.XForwardedHost | ForwardedHeaders.XForwardedProto,
        };
        options.KnownProxies.Clear();
        options.KnownIPNetworks.Clear();
        foreach (var proxy in proxies)
        {
            options.KnownIPNetworks.Add(Parse(proxy)!.Value);
        }

        app.UseForwardedHeaders(options);
    }
}
