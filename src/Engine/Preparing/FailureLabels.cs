using GridCV.Engine.Data;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Preparing;

/// <summary>One frame of a training asset, as its life labels it.</summary>
/// <param name="Asset">The asset's position among the training assets.</param>
/// <param name="Age">The time of the frame.</param>
/// <param name="TimeLeft">The time from there to the failure, or to the last time that it was seen running.</param>
/// <param name="Failed">Whether that time ended in a failure.</param>
internal readonly record struct LabelledFrame(int Asset, double Age, double TimeLeft, bool Failed)
{
    /// <summary>Null for a frame that was not taken within the asset's life.</summary>
    public static LabelledFrame? Of(IReadOnlyList<Asset> assets, int index, int frame, Timeline timeline)
    {
        var age = timeline.TimeOf(frame);
        var left = assets[index].Life!.Value - age;
        return left > 1e-9 * timeline.Interval ? new(index, age, left, assets[index].Failed) : null;
    }
}

/// <summary>
/// Gives every frame a label: its martingale residuals, which are its failures less those that the fleet's usual hazard
/// expects, by each of a few horizons. A censored asset adds only its exposure, and one that entered late only the
/// frames that it has, so neither needs anything special.
/// </summary>
internal static class FailureLabels
{
    /// <summary>The trend in age is a polynomial of this degree.</summary>
    private const int AgeDegree = 2;

    /// <summary>The horizons are the times left within which these shares of the failed assets' frames lie.</summary>
    private static readonly double[] Shares = [0.05, 0.1, 0.2, 0.4, 0.7];

    /// <summary>
    /// A row for each frame, with a mean square of 1 at each horizon. Without failures it has no columns.
    /// </summary>
    public static Dense Of(IReadOnlyList<LabelledFrame> frames)
    {
        double[] timesLeft = [.. frames.Where(frame => frame.Failed).Select(frame => frame.TimeLeft).Order()];
        double[] edges = timesLeft.Length == 0
            ? [0]
            : [.. Shares.Select(share => timesLeft[(int)(share * timesLeft.Length)]).Prepend(0).Distinct()];
        var labels = Dense.Zeros(frames.Count, edges.Length - 1);
        var residuals = new double[frames.Count];
        for (var horizon = 0; horizon < labels.Columns; horizon++)
        {
            AddInterval(frames, edges[horizon], edges[horizon + 1], residuals);
            var scale = 1 / (Math.Sqrt(Vectors.Dot(residuals, residuals) / frames.Count) + 1e-9);
            for (var row = 0; row < residuals.Length; row++)
            {
                labels[row, horizon] = residuals[row] * scale;
            }
        }

        return labels;
    }

    /// <summary>Subtracts from each column its least-squares trend in the frames' ages, in place.</summary>
    public static void RemoveAge(Dense values, IReadOnlyList<LabelledFrame> frames)
    {
        using var scope = Scratch.Open();
        var mean = frames.Average(frame => frame.Age);
        var spread = frames.Max(frame => Math.Abs(frame.Age - mean)) + 1e-300;
        var powers = Dense.Zeros(frames.Count, AgeDegree + 1);
        for (var row = 0; row < frames.Count; row++)
        {
            var power = 1.0;
            foreach (ref var value in powers.Row(row))
            {
                value = power;
                power *= (frames[row].Age - mean) / spread;
            }
        }

        var slopes = powers.TransposeTimes(powers).Solve(powers.TransposeTimes(values).Transposed()).Transposed();
        for (var row = 0; row < frames.Count; row++)
        {
            for (var k = 0; k <= AgeDegree; k++)
            {
                Vectors.AddScaled(-powers[row, k], slopes.Row(k), values.Row(row));
            }
        }
    }

    /// <summary>Adds each frame's failure in one interval of the time left, less its expected failures there.</summary>
    private static void AddInterval(IReadOnlyList<LabelledFrame> frames, double start, double end, double[] residuals)
    {
        double Exposure(LabelledFrame frame) => Math.Clamp((frame.TimeLeft - start) / (end - start), 0, 1);
        double Failures(LabelledFrame frame) => frame.Failed && frame.TimeLeft > start && frame.TimeLeft <= end ? 1 : 0;
        var hazard = frames.Sum(Failures) / frames.Sum(Exposure);
        for (var row = 0; row < residuals.Length; row++)
        {
            residuals[row] += Failures(frames[row]) - (hazard * Exposure(frames[row]));
        }
    }
}
