using System.Text.Json;
using GridCV.Engine;
using GridCV.Formats;
using GridCV.Formats.Messages;
using GridCV.Workflows;
using GridCV.Workflows.Options;

namespace GridCV.Server.Uploads;

/// <summary>
/// The fields that an upload for one command may have. They come from the command line's tables: an option that names
/// a file there is a file field here, and every other is a key of the <c>options</c> field.
/// </summary>
internal sealed class UploadForm
{
    public const string OptionsField = "options";

    /// <summary>The command line's other paths and addresses, so that their refusal gives the real reason.</summary>
    private static readonly string[] LocalOptions =
        ["out", "config", "cluster", "tls", "model", "registry", "report", "plugin"];

    private readonly OptionJson _json;

    private UploadForm(string command, IEnumerable<OptionDefinition> reading, IEnumerable<OptionDefinition> own)
    {
        Command = command;
        Files = [Data, .. reading.Where(option => option.NamesLocation)];
        ReadOptions = [.. reading.Where(option => !option.NamesLocation)];
        OwnOptions = [.. own.Where(option => !option.NamesLocation)];
        var files = Files.Select(file => file == Lives ? Lives with { NamesLocation = false } : file);
        var local = LocalOptions.Select(key => Define.Location(key, "PATH", ""));
        _json = new OptionJson(OptionsField, command, [.. ReadOptions, .. OwnOptions, .. files, .. local]);
    }

    public static OptionDefinition<string> Data { get; } = Define.Location(
        "data", "DATA", "A file or a zip of a folder; or, repeated, the files of a folder under their relative names");

    public static OptionDefinition<string> Lives { get; } = Define.Location(
        "lives", "LIVES", $"A file of lives; or the text {DatasetReader.LastFrame}, if every asset failed at its end");

    public static UploadForm Inspect { get; } = new("inspect", [Lives, .. ReadOptionTable.All], []);

    public static UploadForm Sweep { get; } = new("sweep", [Lives, .. ReadOptionTable.All], SweepOptionTable.All);

    public static UploadForm Predict { get; } = new("predict", ReadOptionTable.WithoutLives, PredictOptions.Table);

    public static UploadForm Plan { get; } = new("plan", ReadOptionTable.WithoutLives, PlanOptions.Definitions);

    public static UploadForm Evaluate { get; } =
        new("evaluate", [Lives, .. ReadOptionTable.All], EvaluateOptions.Definitions);

    public static IEnumerable<UploadForm> All => [Inspect, Sweep, Predict, Plan, Evaluate];

    public string Command { get; }

    public IReadOnlyList<OptionDefinition> Files { get; }

    /// <summary>The options that say how the files are read.</summary>
    public IReadOnlyList<OptionDefinition> ReadOptions { get; }

    /// <summary>The options that say what the command does with the data.</summary>
    public IReadOnlyList<OptionDefinition> OwnOptions { get; }

    /// <summary>The values of an option that takes one of a few words. Null for any other.</summary>
    public static IEnumerable<string>? ChoicesOf(OptionDefinition option) =>
        option.GetType().GenericTypeArguments is [{ IsEnum: true } type]
            ? Enum.GetNames(type).Select(JsonNamingPolicy.KebabCaseLower.ConvertName)
            : null;

    /// <summary>Reads the <c>options</c> field. Of the files, it may give only the keyword for the lives.</summary>
    /// <exception cref="InputException">An option is unknown, or names a path or an address.</exception>
    public IReadOnlyList<GivenOption> ParseOptions(string json)
    {
        var given = string.IsNullOrWhiteSpace(json) ? [] : _json.Read(json);
        return given.Any(one => one.Option.Key == Lives.Key && one.Text != DatasetReader.LastFrame)
            ? throw new InputException(
                $"{OptionsField}: \"lives\" names a path, which is not allowed here. Send the file as a field.")
            : given;
    }

    /// <exception cref="InputException">The form has no such field.</exception>
    public OptionDefinition FileField(string name)
    {
        var fields = Files.Select(file => file.Key.Name).Append(OptionsField);
        return Files.FirstOrDefault(file => file.Key.Name == name) ?? throw new InputException(
            $"'{Command}' takes no field {Words.Quote(name)}. Its fields are {string.Join(", ", fields)}.");
    }
}
