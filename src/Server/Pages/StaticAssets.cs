using GridCV.Formats.Messages;
using GridCV.Reports.Markup;
using GridCV.Server.Http;
using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Pages;

/// <summary>
/// The pages' style sheets and scripts, with those of the reports. They are compiled into the program.
/// </summary>
internal static class StaticAssets
{
    private static readonly Dictionary<string, string> Types = new()
    {
        [".css"] = "text/css",
        [".js"] = "text/javascript",
        [".svg"] = "image/svg+xml",
    };

    private static readonly Dictionary<string, byte[]> Files =
        (from assembly in new[] { typeof(StaticAssets).Assembly, typeof(Html).Assembly }
         from name in assembly.GetManifestResourceNames()
         where Types.ContainsKey(Path.GetExtension(name))
         select KeyValuePair.Create(name, EmbeddedFiles.Read(assembly, name))).ToDictionary();

    public static Task SendAsync(HttpContext http)
    {
        var name = http.RouteValue("name");
        return Files.TryGetValue(name, out var bytes)
            ? http.SendAsync(bytes, Types[Path.GetExtension(name)])
            : throw RequestException.NotFound($"The pages have no file {Words.Quote(name)}.");
    }
}
