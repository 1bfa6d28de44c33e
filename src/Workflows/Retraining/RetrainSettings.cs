using System.Text.Json.Nodes;
using GridCV.Workflows.Options;

namespace GridCV.Workflows.Retraining;

/// <summary>The settings that a registry stores with each version, and the rule for when two are the same.</summary>
/// <remarks>
/// The identity of settings is the options that differ from their defaults. A version that was stored before an option
/// existed therefore equals a retraining that leaves the option at its default, and differs from one that sets it.
/// </remarks>
internal static class RetrainSettings
{
    private static readonly JsonObject Defaults = Of(new RetrainOptions());

    /// <summary>The <c>settings</c> of <c>version.json</c>: every stored option, under its key.</summary>
    public static JsonObject Of(RetrainOptions options)
    {
        var settings = SweepOptionTable.All.ToJson(options.Sweep);
        foreach (var (key, value) in RetrainOptions.Table.ToJson(options))
        {
            settings[key] = value?.DeepClone();
        }

        return settings;
    }

    public static bool AreSame(JsonObject first, JsonObject second) =>
        JsonNode.DeepEquals(Identity(first), Identity(second));

    /// <summary>
    /// The settings without those that are at their default, and those that are null and so do not apply.
    /// </summary>
    public static JsonObject Identity(JsonObject settings) => new(settings
        .Where(entry => entry.Value is not null && !JsonNode.DeepEquals(entry.Value, Defaults[entry.Key]))
        .OrderBy(entry => entry.Key, StringComparer.Ordinal)
        .Select(entry => KeyValuePair.Create(entry.Key, entry.Value?.DeepClone())));
}
