using GridCV.Formats.Arrays;
using GridCV.Formats.Files;
using GridCV.Formats.Options;

namespace GridCV.Formats.Waveforms;

/// <summary>
/// Cuts an array into snapshots. If it holds them one after another, they are read so and it is never all in memory.
/// </summary>
/// <param name="array">The array.</param>
/// <param name="axes">Its axes.</param>
/// <param name="names">The name of each sensor, as far as they have names.</param>
internal sealed class WaveformArray(NumericArray array, WaveformAxes axes, IReadOnlyList<string?> names) : IDisposable
{
    private ValueReader? _reader;
    private long _position;
    private double[]? _all;

    public int Assets => Length(axes.Assets);

    public int Frames => Length(axes.Frames);

    public int Sensors => Length(axes.Sensors);

    public int Samples => Length(axes.Samples);

    /// <inheritdoc cref="WaveformAxes.Otherwise"/>
    public Axis? SamplesOtherwise => axes.Otherwise;

    public string Description => axes.Describe(array.Shape);

    /// <summary>One snapshot's columns. They must be asked for in the order of assets and frames.</summary>
    public List<Trace> At(int asset, int frame)
    {
        var size = Limits.Frame(Samples, Sensors).Length;
        var start = (asset * Stride(axes.Assets)) + (frame * Stride(axes.Frames));
        var isInOrder = (Frames == 1 || Stride(axes.Frames) == size)
            && (Assets == 1 || Stride(axes.Assets) == (long)size * Frames);
        var values = isInOrder ? Next(start, size) : _all ??= array.ReadAll();
        var origin = isInOrder ? 0 : start;
        var step = Stride(axes.Samples);
        return [.. Enumerable.Range(0, Sensors).Select(sensor =>
        {
            var samples = new double[Samples];
            var at = origin + (sensor * Stride(axes.Sensors));
            for (var i = 0; i < samples.Length; i++, at += step)
            {
                samples[i] = double.IsFinite(values[at]) ? values[at] : double.NaN;
            }

            return new Trace(names.Count == Sensors ? names[sensor] : null, samples);
        })];
    }

    /// <summary>Checks the array's checksum, and lets go of it.</summary>
    public void Verify()
    {
        _reader?.Verify();
        Dispose();
    }

    public void Dispose()
    {
        _reader?.Dispose();
        _reader = null;
        _all = null;
    }

    private double[] Next(long start, int size)
    {
        if (_reader is null || start < _position)
        {
            Dispose();
            _reader = array.Open();
            _position = 0;
        }

        var values = new double[size];
        _reader.Skip(start - _position);
        _reader.Read(values);
        _position = start + size;
        return values;
    }

    private int Length(int axis) => axis < 0 ? 1 : array.Shape[axis];

    private long Stride(int axis) => axis < 0
        ? 0
        : (array.ColumnMajor ? array.Shape[..axis] : array.Shape[(axis + 1)..]).Aggregate(1L, (all, one) => all * one);
}
