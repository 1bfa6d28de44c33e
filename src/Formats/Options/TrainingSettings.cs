using System.Globalization;
using GridCV.Engine.Data;

namespace GridCV.Formats.Options;

/// <summary>What a model knows of how its training data was read.</summary>
internal sealed record TrainingSettings(
    Timeline Timeline, IReadOnlyList<string>? Channels, IReadOnlyDictionary<string, string> Metadata)
{
    public string? this[string key] => Metadata.GetValueOrDefault(key);

    public double? Number(string key) =>
        double.TryParse(this[key], CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : null;

    public T? Choice<T>(string key)
        where T : struct, Enum => Enum.TryParse<T>(this[key], out var choice) && Enum.IsDefined(choice) ? choice : null;
}
