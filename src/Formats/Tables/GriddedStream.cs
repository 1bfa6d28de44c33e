using System.Runtime.CompilerServices;
using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Options;
using GridCV.Formats.Streams;

namespace GridCV.Formats.Tables;

/// <summary>
/// One asset's frames while a table's rows, in any order, are put into them. Readings that meet in a frame are added
/// up as they come, so memory follows the grid and not the file.
/// </summary>
internal sealed class GriddedStream
{
    private readonly TimeGrid _grid;
    private readonly ReadContext _context;
    private readonly int _channels;
    private readonly int _lastFrame;
    private readonly int[] _numbers;
    private readonly double[] _sums;

    /// <summary>
    /// The frames that rows out of order share, with their readings. Adding those up in the order of time gives the
    /// same bits for any order of the file.
    /// </summary>
    private readonly Dictionary<int, List<(double Time, int Channel, double Value)>> _unordered = [];

    /// <summary>How many readings each value holds beyond its first. Null until two meet.</summary>
    private int[]? _extra;

    private int _position;

    public GriddedStream(RunSpan run, TimeGrid grid, FrameSize size, ReadContext context)
    {
        Run = run;
        _grid = grid;
        _context = context;
        _channels = size.Length;
        _lastFrame = grid.LastFrameOf(run);
        var frames = run.Machine.Series.SelectMany(FramesOf);
        _numbers = [.. run.Machine.Series.Count > 1 ? frames.Distinct().Order() : frames];
        _sums = context.Allocate(_numbers.Length, size);
        Array.Fill(_sums, double.NaN);
    }

    public RunSpan Run { get; }

    /// <summary>The frame at the time when the machine was last seen in this run.</summary>
    public int LastRow => FrameOf(Run.LastSeen);

    /// <summary>Adds a row's readings to successive channels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double time, int firstChannel, ReadOnlySpan<double> readings)
    {
        var frame = FrameOf(time);
        if (frame < 1)
        {
            return;
        }

        var held = _unordered.Count > 0 ? _unordered.GetValueOrDefault(frame) : null;
        Seek(frame);
        for (var i = 0; i < readings.Length; i++)
        {
            if (double.IsInfinity(readings[i]))
            {
                _context.CountInfinities(1);
            }
            else if (held is not null)
            {
                held.Add((time, firstChannel + i, readings[i]));
            }
            else
            {
                Accumulate(firstChannel + i, readings[i]);
            }
        }
    }

    /// <summary>The asset, with the mean of each frame's readings.</summary>
    public Asset Finish(string name)
    {
        foreach (var (frame, held) in _unordered)
        {
            Seek(frame);
            foreach (var reading in held.OrderBy(reading => reading.Time))
            {
                Accumulate(reading.Channel, reading.Value);
            }
        }

        for (var i = 0; i < _extra?.Length; i++)
        {
            _sums[i] /= 1 + _extra[i];
        }

        var kept = 0;
        for (var i = 0; i < _numbers.Length; i++)
        {
            var frame = _sums.AsSpan(i * _channels, _channels);
            if (FrameFilter.Keep(frame, _context))
            {
                frame.CopyTo(_sums.AsSpan(kept * _channels));
                _numbers[kept++] = _numbers[i];
            }
        }

        return new Asset(name, _numbers.AsMemory(0, kept), _sums.AsMemory(0, kept * _channels));
    }

    private int FrameOf(double time) => Math.Min(_grid.FrameOf(time, Run), _lastFrame);

    private IEnumerable<int> FramesOf(Series series)
    {
        if (series.IsComplete)
        {
            return FramesOfKeptTimes(series);
        }

        // A dense series may have rows in any frame of its span.
        var from = Math.Max(series.Earliest, Run.After);
        var to = Math.Min(series.Latest, Run.Until);
        var first = Math.Max(FrameOf(Math.Min(from, Run.LastSeen)), 1);
        return from <= to ? Enumerable.Range(first, Math.Max(FrameOf(to) - first + 1, 0)) : [];
    }

    private List<int> FramesOfKeptTimes(Series series)
    {
        var frames = new List<int>();
        var times = series.Sorted;
        var start = Array.BinarySearch(times, Run.After);
        for (var i = start >= 0 ? start + 1 : ~start; i < times.Length && times[i] <= Run.Until; i++)
        {
            var frame = FrameOf(times[i]);
            if (frame < 1)
            {
                _context.Notices.Add("Rows from before the model's first frame are left out.");
            }
            else if (frames is not [.., var last] || last != frame)
            {
                frames.Add(frame);
            }
            else if (series.FirstFall is not null)
            {
                _unordered.TryAdd(frame, []);
            }
        }

        return frames;
    }

    private void Seek(int frame)
    {
        if (_position >= _numbers.Length || _numbers[_position] != frame)
        {
            _position = Array.BinarySearch(_numbers, frame) is >= 0 and var found
                ? found
                : throw new IOException("it changed while it was read");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Accumulate(int channel, double value)
    {
        var at = (_position * _channels) + channel;
        if (double.IsNaN(_sums[at]))
        {
            _sums[at] = value;
        }
        else if (!double.IsNaN(value))
        {
            _sums[at] += value;
            _extra ??= new int[_sums.Length];
            _extra[at]++;
        }
    }
}
