using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using GridCV.Engine;
using GridCV.Formats.Output;
using GridCV.Reports.Markup;
using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Http;

/// <summary>Reads the parts of a request, and writes whole responses.</summary>
internal static class HttpExtensions
{
    public const string Csv = "text/csv";
    public const string HtmlType = "text/html";
    public const string Json = "application/json";

    public static string RouteValue(this HttpContext http, string name) => (string)http.Request.RouteValues[name]!;

    /// <summary>A whole number in the query, or the fallback when it is left out.</summary>
    public static int QueryNumber(this HttpContext http, string name, int fallback, int min, int max = int.MaxValue)
    {
        if (!http.Request.Query.TryGetValue(name, out var text))
        {
            return fallback;
        }

        return int.TryParse(text, CultureInfo.InvariantCulture, out var number) && number >= min && number <= max
            ? number
            : throw new InputException($"\"{name}\" must be a whole number from {min:N0} to {max:N0}.");
    }

    /// <summary>A switch in the query: true or false in any case, or 1 or 0. It is off when it is left out.</summary>
    public static bool QueryFlag(this HttpContext http, string name) =>
        http.Request.Query.TryGetValue(name, out var text) && text.ToString().ToUpperInvariant() switch
        {
            "TRUE" or "1" => true,
            "FALSE" or "0" => false,
            _ => throw new InputException($"\"{name}\" must be true or false, as in ?{name}=true."),
        };

    /// <summary>The offered media type that the Accept header ranks highest, or else the first.</summary>
    public static string PreferredType(this HttpContext http, params string[] offered) =>
        http.Request.GetTypedHeaders().Accept
            .Where(accepted => accepted.Quality is not 0)
            .OrderByDescending(accepted => accepted.Quality ?? 1)
            .Select(accepted => accepted.MediaType.ToString().ToLowerInvariant())
            .FirstOrDefault(offered.Contains) ?? offered[0];

    /// <summary>What the caller's token or cookie allows.</summary>
    public static Access Granted(this HttpContext http) => http.Items[typeof(Access)] as Access? ?? Access.Public;

    public static void Grant(this HttpContext http, Access access) => http.Items[typeof(Access)] = access;

    public static Task SendJsonAsync(this HttpContext http, JsonNode json, string type = Json) =>
        http.SendAsync(Encoding.UTF8.GetBytes(JsonOutput.Text(json) + "\n"), type);

    /// <summary>Sends a page or a part of one, with the <see cref="PathPrefix"/> in its links.</summary>
    public static Task SendHtmlAsync(this HttpContext http, Html markup) =>
        http.SendTextAsync(PathPrefix.AddTo(markup, http.Request.PathBase), HtmlType);

    public static Task SendTextAsync(this HttpContext http, string text, string type) =>
        http.SendAsync(Encoding.UTF8.GetBytes(text), type);

    public static async Task SendAsync(this HttpContext http, ReadOnlyMemory<byte> body, string type)
    {
        http.Response.ContentType = type.StartsWith("text/", StringComparison.Ordinal)
            ? type + "; charset=utf-8"
            : type;
        http.Response.ContentLength = body.Length;
        await http.Response.Body.WriteAsync(body, http.RequestAborted);
    }
}
