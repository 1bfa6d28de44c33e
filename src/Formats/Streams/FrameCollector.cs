using GridCV.Engine;
using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Options;

namespace GridCV.Formats.Streams;

/// <summary>
/// Builds assets, one after another, from frames in rising order. It keeps only observed frames, cropped and binned.
/// </summary>
/// <param name="source">The size of the frames as stored.</param>
/// <param name="capacity">The most frames that an asset can have.</param>
/// <param name="context">The read.</param>
internal sealed class FrameCollector(FrameSize source, int capacity, ReadContext context)
{
    private readonly PlacedWindow _window = context.WindowOver(source);
    private readonly List<int> _numbers = [];
    private double[]? _values;
    private double[]? _whole;
    private double[]? _transposed;

    public FrameSize Source => source;

    /// <summary>Reads the next frame. Without a crop or bin it goes straight to its place in the asset.</summary>
    public void Add(int number, ValueReader reader, bool isTransposed)
    {
        var size = _window.Size.Length;
        if (_values is null)
        {
            var length = Limits.StreamLength(capacity, _window.Size);
            Limits.RequireMemory((long)length * sizeof(double));
            _values = GC.AllocateUninitializedArray<double>(length, pinned: true);
        }

        var place = _values.AsSpan(_numbers.Count * size, size);
        var frame = _window.IsWhole ? place : _whole ??= new double[source.Length];
        var stored = isTransposed ? _transposed ??= new double[source.Length] : frame;
        reader.Read(stored);
        if (!FrameFilter.Keep(stored, context))
        {
            return;
        }

        if (isTransposed)
        {
            Transpose(stored, frame);
        }

        if (!_window.IsWhole)
        {
            _window.Apply(frame, place);
        }

        if (_window.IsWhole || FrameFilter.Scan(place) != FrameContents.Nothing)
        {
            _numbers.Add(number);
        }
    }

    /// <summary>The frames added since the last call.</summary>
    public Asset Finish(string name)
    {
        Memory<double> kept;
        if (_values is not null && _numbers.Count == capacity)
        {
            context.CountValues(_values.Length);
            kept = _values;
            _values = null;
        }
        else
        {
            kept = context.Keep(_values.AsSpan(0, _numbers.Count * _window.Size.Length));
        }

        var asset = new Asset(name, _numbers.ToArray(), kept);
        _numbers.Clear();
        return asset;
    }

    private void Transpose(ReadOnlySpan<double> byColumn, Span<double> byRow)
    {
        // A band of columns at a time, so that both sides stay in the cache.
        const int Band = 16;
        var (rows, columns) = source;
        for (var left = 0; left < columns; left += Band)
        {
            for (var row = 0; row < rows; row++)
            {
                var target = byRow.Slice((row * columns) + left, Math.Min(Band, columns - left));
                for (int i = 0, at = (left * rows) + row; i < target.Length; i++, at += rows)
                {
                    target[i] = byColumn[at];
                }
            }
        }
    }
}
