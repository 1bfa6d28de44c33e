using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Options;
using GridCV.Formats.Streams;

namespace GridCV.Formats.Tables;

/// <summary>One asset's frames while a table's rows, in any order, are put into them.</summary>
internal sealed class GriddedStream
{
    private readonly AssetRows _asset;
    private readonly TimeGrid _grid;
    private readonly ReadContext _context;
    private readonly int _channels;
    private readonly int[] _numbers;
    private readonly double[] _values;

    /// <summary>
    /// The frames that several rows share, each with its rows by time. Adding up in that order gives the same bits for
    /// any file order.
    /// </summary>
    private readonly Dictionary<int, List<(double Time, double[] Readings)>> _shared = [];
    private int _rowsAdded;

    public GriddedStream(AssetRows asset, TimeGrid grid, FrameSize size, ReadContext context)
    {
        _asset = asset;
        _grid = grid;
        _context = context;
        _channels = size.Length;
        var frames = new List<int>();
        foreach (var frame in asset.Sorted.Select(time => grid.FrameOf(time, asset)))
        {
            if (frame < 1)
            {
                context.Notices.Add("Rows from before the model's first frame are left out.");
            }
            else if (frames is [.., var last] && last == frame)
            {
                _shared.TryAdd(frame, []);
            }
            else
            {
                frames.Add(frame);
            }
        }

        _numbers = [.. frames];
        _values = context.Allocate(frames.Count, size);
    }

    /// <summary>Takes the asset's rows in the order that the first pass met them.</summary>
    public void AddNextRow(ReadOnlySpan<double> readings)
    {
        var time = _rowsAdded < _asset.Times.Count
            ? _asset.Times[_rowsAdded++]
            : throw new IOException("it changed while it was read");
        var frame = _grid.FrameOf(time, _asset);
        if (_shared.TryGetValue(frame, out var rows))
        {
            rows.Add((time, readings.ToArray()));
        }
        else if (frame >= 1)
        {
            readings.CopyTo(Frame(Array.BinarySearch(_numbers, frame)));
        }
    }

    public Asset Finish()
    {
        if (_rowsAdded != _asset.Times.Count)
        {
            throw new InputException("The table changed while it was read. Read it again when it is complete.");
        }

        var kept = 0;
        for (var i = 0; i < _numbers.Length; i++)
        {
            if (_shared.TryGetValue(_numbers[i], out var rows))
            {
                rows.Sort((a, b) => a.Time.CompareTo(b.Time));
                for (var channel = 0; channel < _channels; channel++)
                {
                    Frame(i)[channel] = rows.Select(row => row.Readings[channel]).Where(double.IsFinite)
                        .DefaultIfEmpty(double.NaN).Average();
                }
            }

            if (FrameFilter.Keep(Frame(i), _context))
            {
                Frame(i).CopyTo(Frame(kept));
                _numbers[kept++] = _numbers[i];
            }
        }

        return new Asset(_asset.Name, _numbers.AsMemory(0, kept), _values.AsMemory(0, kept * _channels));
    }

    private Span<double> Frame(int position) => _values.AsSpan(position * _channels, _channels);
}
