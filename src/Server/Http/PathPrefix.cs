using System.Text.RegularExpressions;
using GridCV.Reports.Markup;
using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Http;

/// <summary>
/// Serves everything under a path. Routes, links and redirects are all written from the root, as <c>/models</c>, and
/// get the prefix here. In the browser, <c>addressOf</c> in requests.js does the same.
/// </summary>
internal static partial class PathPrefix
{
    /// <summary>A request may also come without the prefix: from a probe, or a proxy that removes it.</summary>
    public static Func<HttpContext, RequestDelegate, Task> Middleware(PathString prefix) => (http, next) =>
    {
        http.Request.PathBase = prefix;
        if (http.Request.Path.StartsWithSegments(prefix, StringComparison.Ordinal, out var rest))
        {
            http.Request.Path = rest;
        }

        http.Response.OnStarting(() =>
        {
            if (http.Response.Headers.Location is [['/', ..] path])
            {
                http.Response.Headers.Location = prefix.Value + path;
            }

            return Task.CompletedTask;
        });
        return next(http);
    };

    /// <summary>Users' text cannot look like a link, since its quotes are escaped.</summary>
    public static string AddTo(Html markup, PathString prefix) =>
        prefix.HasValue ? LinkFromRoot().Replace(markup.ToString(), "${0}" + prefix.Value) : markup.ToString();

    /// <summary>The letters allowed need no escaping in an address, in HTML or in a cookie.</summary>
    public static bool IsValid(string prefix) => Segments().IsMatch(prefix);

    [GeneratedRegex("""\s(?:href|src|action)=['"](?=/)""")]
    private static partial Regex LinkFromRoot();

    [GeneratedRegex(@"\A(?:/[A-Za-z0-9_~-][A-Za-z0-9._~-]*)*\z")]
    private static partial Regex Segments();
}
