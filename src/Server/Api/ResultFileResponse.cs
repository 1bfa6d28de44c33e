using GridCV.Formats.Messages;
using GridCV.Server.Http;
using GridCV.Server.Security;
using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Api;

/// <summary>Sends one of the files of a sweep, a study or a registry's version.</summary>
internal static class ResultFileResponse
{
    /// <summary>The name is looked up in the folder's listing, and never becomes part of a path.</summary>
    public static async Task SendAsync(HttpContext http, string folder, string name)
    {
        var files = new DirectoryInfo(folder).GetFiles().Where(file => !file.Name.StartsWith('.')).ToList();
        var found = files.Find(file => file.Name == name) ?? throw RequestException.NotFound(
            $"There is no file {Words.Quote(name)}. The files are "
            + $"{string.Join(", ", files.Select(file => file.Name).Order(StringComparer.Ordinal))}.");
        if (found.Extension == ".html")
        {
            SecurityHeaders.AllowReport(http.Response);
        }
        else
        {
            http.Response.Headers.ContentDisposition = $"attachment; filename=\"{found.Name}\"";
        }

        http.Response.ContentType = found.Extension switch
        {
            ".html" => HttpExtensions.HtmlType + "; charset=utf-8",
            ".csv" => HttpExtensions.Csv + "; charset=utf-8",
            ".json" => HttpExtensions.Json,
            _ => "application/octet-stream",
        };
        http.Response.ContentLength = found.Length;
        await http.Response.SendFileAsync(found.FullName, http.RequestAborted);
    }
}
