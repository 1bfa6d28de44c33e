using System.Globalization;
using System.Numerics;
using System.Numerics.Tensors;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace GridCV.Formats.Waveforms;

/// <summary>
/// How a sensor's samples become numbers: the power in each half-octave band, by Welch's method, and a few measures of
/// their shape. Models depend on it, so neither the arithmetic nor the names of the channels may change.
/// </summary>
/// <param name="Rate">The samples a second.</param>
/// <param name="Segment">The samples in each of Welch's segments, a power of two.</param>
internal sealed record WaveformRecipe(double Rate, int Segment)
{
    private const int MaxSegment = 8192;

    /// <summary>
    /// Half an octave is 0.41 of its lower edge wide. From this many lines up, each band holds a line.
    /// </summary>
    private const double LowestEdgeInLines = 2.5;

    /// <summary>A band is never lower than this share of the whole power, which is -140 dB.</summary>
    private const double Floor = 1e-14;

    /// <summary>Up to this share of the samples may be missing. They count as the mean.</summary>
    private const double MaxMissing = 0.01;

    private static readonly string[] Measures = ["RMS", "peak", "crest factor", "kurtosis", "skewness", "mean"];

    /// <summary>
    /// The edges of the bands in hertz: zero, 1,000 times powers of the root of 2, and half the rate.
    /// </summary>
    public IReadOnlyList<double> Edges => field ??=
    [
        0,
        .. Enumerable.Range((int)Math.Ceiling(2 * Math.Log2(LowestEdgeInLines * Rate / Segment / 1000)), 64)
            .Select(step => 1000 * Math.Pow(2, step / 2.0)).TakeWhile(edge => edge < 0.9 * Rate / 2),
        Rate / 2,
    ];

    public int Bands => Edges.Count - 1;

    /// <summary>The numbers that one sensor gives.</summary>
    public int Length => Bands + Measures.Length;

    private double[] Hann => field ??= Window.HannPeriodic(Segment);

    /// <summary>The recipe for snapshots of about this many samples, which then hold at least three segments.</summary>
    public static WaveformRecipe For(double rate, int samples) =>
        new(rate, Math.Min(MaxSegment, 1 << BitOperations.Log2((uint)samples / 2)));

    /// <summary>The recipe of a dataset or a model; null unless it is of waveforms.</summary>
    public static WaveformRecipe? In(IReadOnlyDictionary<string, string> metadata) =>
        double.TryParse(metadata.GetValueOrDefault(MetadataKeys.SampleRate), CultureInfo.InvariantCulture, out var rate)
        && int.TryParse(metadata.GetValueOrDefault(MetadataKeys.SegmentLength), out var segment)
        && rate > 0 && double.IsFinite(rate) && segment is >= Snapshot.MinSamples / 2 and <= MaxSegment
            ? new(rate, segment)
            : null;

    /// <summary>The names of the sensors of a dataset or a model.</summary>
    public static string[] SensorsIn(IReadOnlyDictionary<string, string> metadata) =>
        metadata.GetValueOrDefault(MetadataKeys.Sensors)?.Split('\n') ?? [];

    /// <summary>The names of one sensor's channels: its bands from the lowest, and then its measures.</summary>
    public IEnumerable<string> ChannelsOf(string sensor) =>
        Enumerable.Range(0, Bands).Select(NameOf).Concat(Measures).Select(name => $"{sensor} {name}");

    public string NameOf(int band) => $"{Hertz(Edges[band])}-{Hertz(Edges[band + 1])} Hz";

    /// <summary>Writes one sensor's numbers. A sensor that stands still has only its mean.</summary>
    /// <param name="samples">At least a segment of samples, which are overwritten.</param>
    /// <param name="numbers">Receives <see cref="Length"/> numbers.</param>
    public void Measure(Span<double> samples, Span<double> numbers)
    {
        numbers.Fill(double.NaN);
        var observed = Array.FindAll(samples.ToArray(), double.IsFinite);
        if (observed.Length < (1 - MaxMissing) * samples.Length)
        {
            return;
        }

        var mean = observed.Average();
        double second = 0, third = 0, fourth = 0;
        foreach (ref var sample in samples)
        {
            sample = double.IsFinite(sample) ? sample - mean : 0;
            second += sample * sample / observed.Length;
            third += sample * sample * sample / observed.Length;
            fourth += sample * sample * sample * sample / observed.Length;
        }

        numbers[^1] = mean;
        if (observed.Min() < observed.Max())
        {
            var rms = Math.Sqrt(second);
            var peak = Math.Abs(TensorPrimitives.MaxMagnitude<double>(samples));
            ReadOnlySpan<double> measures = [rms, peak, peak / rms, fourth / (second * second), third / (second * rms)];
            measures.CopyTo(numbers[Bands..]);
            BandPowers(samples, numbers[..Bands]);
            foreach (ref var power in numbers[..Bands])
            {
                power = 10 * Math.Log10(Math.Max(power, Floor * second));
            }
        }
    }

    private static string Hertz(double edge) => Words.Number(edge >= 100
        ? Math.Round(edge)
        : double.Parse(edge.ToString("G3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));

    /// <summary>Hann's window, segments that overlap by half and lose their means, and a one-sided spectrum.</summary>
    private void BandPowers(ReadOnlySpan<double> samples, Span<double> powers)
    {
        powers.Clear();
        var segments = ((samples.Length - Segment) / (Segment / 2)) + 1;
        var scale = 1 / (segments * (double)Segment * Hann.Sum(weight => weight * weight));
        var lines = new Complex[Segment];
        for (var number = 0; number < segments; number++)
        {
            var segment = samples.Slice(number * (Segment / 2), Segment);
            var mean = 0.0;
            foreach (var sample in segment)
            {
                mean += sample / Segment;
            }

            for (var i = 0; i < Segment; i++)
            {
                lines[i] = (segment[i] - mean) * Hann[i];
            }

            Fourier.Forward(lines, FourierOptions.NoScaling);
            for (int line = 0, band = 0; line <= Segment / 2; line++)
            {
                band += band + 1 < powers.Length && line * Rate / Segment >= Edges[band + 1] ? 1 : 0;
                var sides = line == 0 || line == Segment / 2 ? 1 : 2;
                powers[band] += sides * scale * lines[line].MagnitudeSquared();
            }
        }
    }
}
