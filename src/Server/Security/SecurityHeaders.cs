using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Security;

/// <summary>The headers that tell a browser what a response may do.</summary>
internal static class SecurityHeaders
{
    private const string Always = "base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

    private const string PagePolicy =
        $"default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; {Always}";

    public static void Apply(HttpResponse response)
    {
        var headers = response.Headers;
        headers.ContentSecurityPolicy = PagePolicy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "same-origin";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
    }

    /// <summary>A report carries a policy of its own, which allows only its own style and script, by hash.</summary>
    public static void AllowReport(HttpResponse response) =>
        response.Headers.ContentSecurityPolicy = $"connect-src 'none'; object-src 'none'; {Always}";
}
