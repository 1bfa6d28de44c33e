using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Features;

/// <summary>
/// Follows series as their frames arrive, and sums up each by its start, its mean, and the level and slope of straight
/// lines whose weights fall exponentially with time. It uses the frames' real times, so gaps need no filling.
/// </summary>
internal sealed class Trends
{
    /// <summary>
    /// The start, the mean, a level and a slope for each half-life, the weighted means at the two shorter half-lives,
    /// and the newest value.
    /// </summary>
    public const int PerSeries = 11;

    public const int Newest = PerSeries - 1;

    /// <summary>The straight lines of a series, one for each half-life.</summary>
    public const int Lines = 3;

    /// <summary>The start is the mean over this share of the usual stream's length.</summary>
    private const double StartShare = 0.1;

    /// <summary>The half-lives of the weights, as shares of the usual stream's length.</summary>
    private static readonly double[] HalfLives = [0.02, 0.06, 0.18];

    private readonly double _startLength;
    private readonly double[] _start;
    private readonly double[] _total;
    private readonly Line[] _lines;
    private int _firstFrame;
    private int _lastFrame;
    private int _startCount;
    private int _count;

    public Trends(int series, double usualLength)
    {
        _startLength = Math.Max(1, StartShare * usualLength);
        _start = new double[series];
        _total = new double[series];
        _lines = [.. Enumerable.Range(0, Lines).Select(line => new Line(series, HalfLifeOf(line, usualLength)))];
    }

    /// <summary>The share of the recent frames that were observed.</summary>
    public double RecentShare => _lines[1].ObservedShare(_lastFrame);

    /// <summary>The share of the age that had passed before the first frame.</summary>
    public double UnwatchedShare => (_firstFrame - 1.0) / _lastFrame;

    /// <summary>A series' start, from its features.</summary>
    public static double StartOf(ReadOnlySpan<float> features) => features[0];

    /// <summary>Its level now, by the line with the shortest half-life.</summary>
    public static double LevelOf(ReadOnlySpan<float> features) => StartOf(features) + features[2];

    /// <summary>Its rise in one frame, by one of the lines.</summary>
    public static double SlopeOf(ReadOnlySpan<float> features, int line, double usualLength) =>
        features[3 + (2 * line)] / HalfLifeOf(line, usualLength);

    public void Add(int frame, ReadOnlySpan<double> values)
    {
        _firstFrame = _count == 0 ? frame : _firstFrame;
        if (frame - _firstFrame < _startLength)
        {
            Vectors.AddScaled(1, values, _start);
            _startCount++;
        }

        Vectors.AddScaled(1, values, _total);
        foreach (var line in _lines)
        {
            line.Add(frame - _lastFrame, values);
        }

        _lastFrame = frame;
        _count++;
    }

    /// <summary>
    /// Writes the features of each series in turn. The overall mean and the levels are counted from the start.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(ReadOnlySpan<double> newest, Span<float> features)
    {
        for (var i = 0; i < newest.Length; i++)
        {
            var own = features.Slice(i * PerSeries, PerSeries);
            var start = _start[i] / _startCount;
            own[0] = Finite(start);
            own[1] = Finite((_total[i] / _count) - start);
            for (var k = 0; k < _lines.Length; k++)
            {
                var (level, rise) = _lines[k].Of(i);
                own[2 + (2 * k)] = Finite(level - start);
                own[3 + (2 * k)] = Finite(rise);
            }

            own[8] = Finite(_lines[0].MeanOf(i));
            own[9] = Finite(_lines[1].MeanOf(i));
            own[Newest] = Finite(newest[i]);
        }
    }

    private static double HalfLifeOf(int line, double usualLength) => Math.Max(0.25, HalfLives[line] * usualLength);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Finite(double value) => double.IsNaN(value) ? 0 : (float)Math.Clamp(value, -1e15, 1e15);

    /// <summary>The sums of a weighted least-squares line, with time counted back from the newest frame.</summary>
    private sealed class Line(int series, double halfLife)
    {
        private readonly double _decay = Math.Pow(0.5, 1 / halfLife);
        private readonly double[] _values = new double[series];
        private readonly double[] _products = new double[series];
        private double _weight;
        private double _time;
        private double _squaredTime;

        public double MeanOf(int i) => _values[i] / _weight;

        public double ObservedShare(int frames) => _weight * (1 - _decay) / (1 - Math.Pow(_decay, frames));

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(int elapsed, ReadOnlySpan<double> values)
        {
            var decay = elapsed == 1 ? _decay : Math.Pow(_decay, elapsed);
            _squaredTime = decay * (_squaredTime - (2 * elapsed * _time) + ((double)elapsed * elapsed * _weight));
            _time = decay * (_time - (elapsed * _weight));
            _weight = (decay * _weight) + 1;
            for (var i = 0; i < values.Length; i++)
            {
                _products[i] = decay * (_products[i] - (elapsed * _values[i]));
                _values[i] = (decay * _values[i]) + values[i];
            }
        }

        /// <summary>
        /// The line's level now, and its rise in a half-life. A ridge keeps it flat while frames are few.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public (double Level, double Rise) Of(int i)
        {
            var meanTime = _time / _weight;
            var slope =
                (_products[i] - (meanTime * _values[i])) / (_squaredTime - (meanTime * _time) + (halfLife * halfLife));
            return ((_values[i] / _weight) - (slope * meanTime), slope * halfLife);
        }
    }
}
