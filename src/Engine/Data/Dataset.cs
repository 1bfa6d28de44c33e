using System.Collections.ObjectModel;
using GridCV.Engine.Data;
using GridCV.Engine.Options;

namespace GridCV.Engine;

/// <summary>A fleet of assets whose frames all have one size.</summary>
public sealed class Dataset
{
    /// <summary>The highest frame number that an asset may have.</summary>
    internal const int MaxFrameNumber = 1_000_000;

    /// <summary>Creates a dataset.</summary>
    /// <exception cref="InputException">
    /// An asset has no frames, the wrong number of values, or an impossible life.
    /// </exception>
    public Dataset(int rows, int columns, IEnumerable<Asset> assets)
    {
        ArgumentNullException.ThrowIfNull(assets);
        Rows = rows;
        Columns = columns;
        Assets = [.. assets];
        if (Assets.Contains(null))
        {
            throw new ArgumentException("An asset is null.", nameof(assets));
        }

        InputException.ThrowIfAny(Faults());
        Frames = Assets.Max(asset => asset.LastFrame);
    }

    /// <summary>The rows of a frame; for a sensor table, its channels.</summary>
    public int Rows { get; }

    /// <summary>The columns of a frame; 1 for a sensor table.</summary>
    public int Columns { get; }

    /// <summary>The highest frame number of any asset.</summary>
    public int Frames { get; }

    /// <summary>The assets, in the order given.</summary>
    public IReadOnlyList<Asset> Assets { get; }

    /// <summary>
    /// The time between frames, in the lives' unit: frame k was taken at k times this, plus <see cref="TimeOffset"/>.
    /// </summary>
    public double FrameInterval
    {
        get;
        init => field = value > 0 && double.IsFinite(value)
            ? value
            : throw new InputException($"The frame interval must be above zero, but it is {value}.");
    } = 1;

    /// <summary>
    /// Added to every frame's time, for streams whose first frame was not taken one interval after the start.
    /// </summary>
    public double TimeOffset
    {
        get;
        init =>
            field = double.IsFinite(value)
                ? value
                : throw new InputException("The time offset must be a finite number.");
    }

    /// <summary>The name of each row when the rows are sensor channels, in their own units. Null for images.</summary>
    public IReadOnlyList<string>? Channels
    {
        get;
        init => field = value is null || (value.Count == Rows && Columns == 1)
            ? value
            : throw new InputException($"{value.Count} channel names do not fit frames of {Rows} x {Columns}.");
    }

    /// <summary>
    /// Settings that a model keeps for whoever reads data for it later, such as the crop. The engine ignores them.
    /// </summary>
    public IReadOnlyDictionary<string, string> Metadata
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(value));
    } = ReadOnlyDictionary<string, string>.Empty;

    internal Timeline Timeline => new(FrameInterval, TimeOffset);

    /// <summary>The memory that the observed frames take.</summary>
    internal long Bytes => Assets.Sum(asset => (long)asset.Values.Length * sizeof(double));

    /// <summary>Whether memory should be saved at some cost in speed.</summary>
    internal bool IsLarge => Bytes >= 100L << 20;

    /// <summary>The SHA-256 content hash, in hexadecimal. Equal hashes mean equal datasets.</summary>
    internal string Hash => field ??= DatasetIdentity.Hash(this);

    /// <summary>Other assets under the same frame size, times, channels and metadata.</summary>
    public Dataset With(IEnumerable<Asset> assets) =>
        new(Rows, Columns, assets)
        {
            FrameInterval = FrameInterval,
            TimeOffset = TimeOffset,
            Channels = Channels,
            Metadata = Metadata,
        };

    private IEnumerable<string> Faults()
    {
        if (Rows < 1 || Columns < 1 || Assets.Count == 0)
        {
            yield return $"The data is empty: {Assets.Count} assets with frames of {Rows} x {Columns}.";
            yield break;
        }

        var names = new HashSet<string>();
        foreach (var asset in Assets)
        {
            if ((names.Add(asset.Name) ? FaultOf(asset) : "appears twice. Give every asset its own name.") is { } fault)
            {
                yield return $"Asset {asset.Name} {fault}";
            }
        }
    }

    private string? FaultOf(Asset asset)
    {
        var numbers = asset.FrameNumbers.Span;
        if (numbers.IsEmpty)
        {
            return $"has no frames. Remove it from the data, or leave it out with {SweepKey.Select}.";
        }

        if (asset.Values.Length != (long)numbers.Length * Rows * Columns)
        {
            return $"has {asset.Values.Length} values, which is not {numbers.Length} frames of {Rows} x {Columns}.";
        }

        for (var i = 0; i < numbers.Length; i++)
        {
            if (numbers[i] <= (i == 0 ? 0 : numbers[i - 1]) || numbers[i] > MaxFrameNumber)
            {
                return $"has frame number {numbers[i]}. Frame numbers must rise, from 1 to at most {MaxFrameNumber}.";
            }
        }

        return asset.Life is { } life && !(life > 0 && double.IsFinite(life))
            ? $"has a life of {life}. A life must be a number above zero."
            : null;
    }
}
