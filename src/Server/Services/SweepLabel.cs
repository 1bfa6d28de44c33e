using System.Text.Json.Nodes;
using GridCV.Formats.Output;
using GridCV.Server.Uploads;

namespace GridCV.Server.Services;

/// <summary>What a sweep was made from, as the caller named it. It is stored beside the sweep.</summary>
/// <param name="Name">The name of the data's file or folder.</param>
/// <param name="Arguments">The files and options, as words of a command line.</param>
internal sealed record SweepLabel(string Name, IReadOnlyList<string> Arguments)
{
    private const int Format = 1;

    public static SweepLabel Of(Upload upload) => new(
        upload.HidePaths(upload.Values.Require(UploadForm.Data)), [.. upload.AsTyped.SelectMany(CommandLine.WordsOf)]);

    /// <summary>Null for a label that a later release wrote in another format.</summary>
    public static SweepLabel? FromJson(string text) =>
        JsonNode.Parse(text) is { } json && (int?)json["format"] == Format
            ? new SweepLabel((string)json["name"]!, [.. json["arguments"]!.AsArray().GetValues<string>()])
            : null;

    public string ToJson() => new JsonObject
    {
        ["format"] = Format,
        ["name"] = Name,
        ["arguments"] = JsonOutput.List(Arguments, word => word),
    }.ToJsonString();
}
