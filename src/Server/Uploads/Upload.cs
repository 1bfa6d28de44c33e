using System.Text.Json.Nodes;
using GridCV.Formats.Output;
using GridCV.Workflows;
using GridCV.Workflows.Options;

namespace GridCV.Server.Uploads;

/// <summary>A request's files, on disk, with its options. It collects the notices of reading them.</summary>
/// <param name="form">What the upload is for.</param>
/// <param name="folder">Holds a folder for each file field.</param>
/// <param name="given">The options, and the path of each file field.</param>
internal sealed class Upload(UploadForm form, string folder, IReadOnlyList<GivenOption> given)
    : IProgress<WorkflowEvent>
{
    private readonly List<string> _notices = [];

    public OptionValues Values { get; } = new(given);

    public DataSource Data => DataSource.FromFiles(
        Values.Require(UploadForm.Data), Values.Find(UploadForm.Lives), ReadOptionTable.All.Read(Values));

    public IReadOnlyList<string> Notices => _notices;

    /// <summary>The options as the caller would type them, beside files of the same names.</summary>
    public IEnumerable<GivenOption> AsTyped => given.Select(one => one with { Text = HidePaths(one.Text) });

    public void Report(WorkflowEvent value)
    {
        if (value is NoticeEvent notice)
        {
            Notify(notice.Text);
        }
    }

    public void Notify(string notice) => _notices.Add(HidePaths(notice));

    /// <summary>The text with each file under the name that the caller gave it, not its path on the server.</summary>
    public string HidePaths(string text)
    {
        var root = folder + Path.DirectorySeparatorChar;
        return form.Files.Select(file => file.Key.Name).Append(UploadPaths.SharedFolder)
            .Aggregate(text, (hidden, name) => hidden.Replace(root + name + Path.DirectorySeparatorChar, ""))
            .Replace(root, "");
    }

    /// <summary>A copy of the JSON, with <see cref="HidePaths(string)"/> applied to every string.</summary>
    public JsonNode? HidePaths(JsonNode? json) => json switch
    {
        JsonObject fields =>
            new JsonObject(fields.Select(field => KeyValuePair.Create(field.Key, HidePaths(field.Value)))),
        JsonArray items => JsonOutput.List(items, HidePaths),
        JsonValue value when value.TryGetValue(out string? text) => HidePaths(text),
        _ => json?.DeepClone(),
    };
}
