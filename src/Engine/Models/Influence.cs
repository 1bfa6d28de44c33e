using GridCV.Engine.Numerics;
using GridCV.Engine.Preparing;

namespace GridCV.Engine.Models;

/// <summary>A forecast for a training asset, as one number that rises with the life.</summary>
/// <param name="Asset">The asset.</param>
/// <param name="Count">How many of its frames there were by then.</param>
/// <param name="Step">The span of ages that it is compared within.</param>
/// <param name="Value">The number.</param>
internal readonly record struct ForecastPoint(Asset Asset, int Count, int Step, double Value);

/// <summary>
/// How the entries of the frames vary with a model's forecasts, among assets of one age. It looks only at what goes in
/// and what comes out, so it serves any blend of heads. A model's own weights would mislead: on correlated features
/// they are largest where they only cancel noise.
/// </summary>
/// <remarks>It is held in scratch memory.</remarks>
internal sealed class Influence
{
    private readonly Dense _readings;
    private readonly Dense _forecasts;

    /// <param name="points">The forecasts.</param>
    /// <param name="steps">The number of spans of ages.</param>
    /// <param name="entries">The positions in a frame to look at.</param>
    /// <param name="areChannels">
    /// Whether the entries have units of their own, and glitches. They are then scaled, and their tails squashed.
    /// </param>
    public Influence(IReadOnlyList<ForecastPoint> points, int steps, int[] entries, bool areChannels)
    {
        _readings = Dense.Zeros(points.Count, entries.Length);
        _forecasts = Dense.Zeros(points.Count, steps);
        foreach (var (row, point) in points.Index())
        {
            Read(point, entries, areChannels, _readings.Row(row));
        }

        for (var i = 0; areChannels && i < entries.Length; i++)
        {
            double[] column = [.. Enumerable.Range(0, points.Count).Select(row => _readings[row, i])];
            var (centre, scale) = WhiteningLearner.RobustScale(column, 0, 1);
            foreach (var (row, value) in column.Index())
            {
                _readings[row, i] = NoiseWhitening.Squash((value - centre) / scale);
            }
        }

        foreach (var step in points.Index().GroupBy(point => point.Item.Step))
        {
            Centre([.. step.Select(point => point.Index)]);
            var mean = step.Average(point => point.Item.Value);
            foreach (var (row, point) in step)
            {
                _forecasts[row, step.Key] = point.Value - mean;
            }
        }
    }

    /// <summary>
    /// The squared covariances of the entries with the forecast, summed by entry and by span of ages.
    /// </summary>
    public (double[] ByEntry, double[] ByStep) Squares()
    {
        var squares = _forecasts.TransposeTimes(_readings).Squares();
        double[] RowSums(Dense matrix) =>
            [.. Enumerable.Range(0, matrix.Rows).Select(i => matrix.Row(i).ToArray().Sum())];
        return (RowSums(squares.Transposed()), RowSums(squares));
    }

    /// <summary>
    /// Each entry's share in the forecast: its squared correlation once the entries are decorrelated (Zuber and
    /// Strimmer's CAR scores). An operating point that moves every channel then hides nothing. Very many entries are
    /// taken as they are.
    /// </summary>
    public double[] Shares()
    {
        var count = _readings.Columns;
        var byStep = _forecasts.TransposeTimes(_readings).Transposed();
        var squares = _readings.Squares().Transposed();
        double[] sizes = [.. Enumerable.Range(0, count).Select(i => Math.Sqrt(squares.Row(i).ToArray().Sum()) + 1e-9)];
        double[] scores = [.. sizes.Select((size, i) => byStep.Row(i).ToArray().Sum() / size)];
        if (count <= WhiteningLearner.MaxChannels)
        {
            var correlations = _readings.TransposeTimes(_readings).ToFactor();
            for (var i = 0; i < correlations.Values.Length; i++)
            {
                correlations.Values[i] /= sizes[i / count] * sizes[i % count];
            }

            var (axes, variances) = Spectrum.OfSymmetric(correlations, count);
            var alongAxes = new Factor(1, count, scores).Times(axes).Values;
            double[] whitened = [.. alongAxes.Select((score, k) => score / Math.Sqrt(variances[k] + 1e-8))];
            scores = axes.Times(new Factor(count, 1, whitened)).Values;
        }

        var total = Vectors.Dot(scores, scores);
        return Array.ConvertAll(scores, score => total > 0 ? score * score / total : 0);
    }

    /// <summary>A channel is the mean of its newest few readings, since the heads smooth it too.</summary>
    private static void Read(ForecastPoint point, int[] entries, bool areChannels, Span<double> readings)
    {
        const int Window = 5;
        var counts = new int[entries.Length];
        for (var position = Math.Max(0, point.Count - (areChannels ? Window : 1)); position < point.Count; position++)
        {
            var frame = point.Asset.Frame(position);
            for (var i = 0; i < entries.Length; i++)
            {
                counts[i] += double.IsNaN(frame[entries[i]]) ? 0 : 1;
                readings[i] += double.IsNaN(frame[entries[i]]) ? 0 : frame[entries[i]];
            }
        }

        for (var i = 0; i < entries.Length; i++)
        {
            readings[i] /= counts[i];
        }
    }

    /// <summary>Subtracts each entry's mean over some rows. A missing entry counts as that mean.</summary>
    private void Centre(int[] rows)
    {
        for (var i = 0; i < _readings.Columns; i++)
        {
            var mean = rows.Select(row => _readings[row, i]).Where(double.IsFinite).DefaultIfEmpty().Average();
            foreach (var row in rows)
            {
                _readings[row, i] = double.IsFinite(_readings[row, i]) ? _readings[row, i] - mean : 0;
            }
        }
    }
}
