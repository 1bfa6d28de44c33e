using System.Globalization;
using GridCV.Engine;
using GridCV.Engine.Data;

namespace GridCV.Formats.Options;

/// <summary>What a model knows of how its training data was read.</summary>
internal sealed record TrainingSettings(
    Timeline Timeline, IReadOnlyList<string>? Channels, IReadOnlyDictionary<string, string> Metadata)
{
    /// <summary>The longest life in the training data; null if it is not known.</summary>
    public double? LongestLife { get; init; }

    /// <summary>The channels that the model leaves out, which new data may therefore lack.</summary>
    public IReadOnlyList<string> UnusedChannels { get; init; } = [];

    /// <summary>The names of the attributes that the model uses.</summary>
    public IReadOnlyList<string> Attributes { get; init; } = [];

    /// <summary>The size of the model's frames, after any crop and bin; null if it is not known.</summary>
    public FrameSize? Size { get; init; }

    /// <summary>The step of the model's grid, in the unit of its table's time column.</summary>
    public double TimeStep => Number(MetadataKeys.TimeStep) is > 0 and var saved ? saved : Timeline.Interval;

    public static TrainingSettings Of(Model model)
    {
        var kept = model.State.UsedChannels();
        return new TrainingSettings(model.State.Timeline, model.Channels, model.Metadata)
        {
            LongestLife = model.Training.Max(asset => (double?)asset.Life),
            Size = new(model.State.Rows, model.State.Columns),
            Attributes = [.. model.State.WithModes().SelectMany(state => state.Attributes()?.Names() ?? []).Distinct()],
            UnusedChannels = [.. (model.Channels ?? []).Where((_, i) => kept?.Contains(i) == false)],
        };
    }

    public string? this[string key] => Metadata.GetValueOrDefault(key);

    /// <summary>Whether the training frames had this size in their files.</summary>
    public bool HadFramesOf(FrameSize size) => (this[MetadataKeys.SourceSize] ?? Size?.ToString()) == size.ToString();

    public double? Number(string key) =>
        double.TryParse(this[key], CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : null;

    public T? Choice<T>(string key)
        where T : struct, Enum => Enum.TryParse<T>(this[key], out var choice) && Enum.IsDefined(choice) ? choice : null;
}
