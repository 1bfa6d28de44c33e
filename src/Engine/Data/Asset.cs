using System.Collections.ObjectModel;

namespace GridCV.Engine;

/// <summary>One machine: the frames that were observed and, where it is known, its life.</summary>
public sealed record Asset
{
    /// <summary>Creates an asset over the given memory, which is not copied and must not change afterwards.</summary>
    /// <param name="name">The asset's name, unique in its dataset.</param>
    /// <param name="frameNumbers">
    /// The numbers of the observed frames, from 1 and ascending. A number left out is a gap.
    /// </param>
    /// <param name="values">
    /// The observed frames one after another, each row by row. NaN marks a single missing entry.
    /// </param>
    public Asset(string name, ReadOnlyMemory<int> frameNumbers, ReadOnlyMemory<double> values)
    {
        ArgumentNullException.ThrowIfNull(name);
        Name = name;
        FrameNumbers = frameNumbers;
        Values = values;
    }

    /// <summary>The asset's name.</summary>
    public string Name { get; init; }

    /// <summary>The numbers of the observed frames, from 1 and ascending.</summary>
    public ReadOnlyMemory<int> FrameNumbers { get; private init; }

    /// <summary>The observed frames one after another, each row by row. NaN marks a single missing entry.</summary>
    public ReadOnlyMemory<double> Values { get; private init; }

    /// <summary>When the asset failed, or was last known to be running. Null when unknown.</summary>
    public double? Life { get; init; }

    /// <summary>False when the asset was still running at <see cref="Life"/>: it is right-censored.</summary>
    public bool Failed { get; init; } = true;

    /// <summary>How the asset failed. If any failure has a mode, a sweep learns each mode's hazard.</summary>
    public string? Mode { get; init; }

    /// <summary>
    /// Which part of a machine the asset is, where a repair renews only that part. Each part gets a model of its own,
    /// and <see cref="Group"/> names the machine. Either all assets have a part, or none has.
    /// </summary>
    public string? Part { get; init; }

    /// <summary>Assets of one group are never split between folds.</summary>
    public string? Group { get; init; }

    /// <summary>
    /// Facts that do not change, by name. The network and the forest take them. One that is absent is unknown.
    /// </summary>
    public IReadOnlyDictionary<string, AttributeValue> Attributes
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = ReadOnlyDictionary<string, AttributeValue>.Empty;

    internal int FrameCount => FrameNumbers.Length;

    internal int LastFrame => FrameNumbers.Span[^1];

    /// <summary>The values of the observed frame at this position, from 0.</summary>
    internal ReadOnlySpan<double> Frame(int position)
    {
        var size = Values.Length / FrameCount;
        return Values.Span.Slice(position * size, size);
    }

    /// <summary>How many frames were observed up to and including this frame number.</summary>
    internal int CountUpTo(int frameNumber)
    {
        var position = FrameNumbers.Span.BinarySearch(frameNumber);
        return position >= 0 ? position + 1 : ~position;
    }

    /// <summary>The asset as it was when only its first observed frames had arrived.</summary>
    internal Asset FirstFrames(int count) =>
        count == FrameCount ? this : WithFrames(FrameNumbers[..count], Values[..(Values.Length / FrameCount * count)]);

    /// <summary>Other frames under the same facts. Every copy of an asset is made here, or by <c>with</c>.</summary>
    internal Asset WithFrames(ReadOnlyMemory<int> frameNumbers, ReadOnlyMemory<double> values) =>
        this with { FrameNumbers = frameNumbers, Values = values };
}
