using GridCV.Engine.Numerics;

namespace GridCV.Engine.Preparing;

/// <summary>
/// How surely some channels tell of failure beyond what the age tells, as normal scores. So a clock shows nothing. A
/// tag that wanders has about as many independent values as there are assets, not rows, so every error is clustered by
/// asset.
/// </summary>
/// <remarks>It is held in scratch memory.</remarks>
internal sealed class ChannelEvidence
{
    /// <summary>
    /// The labels are moved round by these shares of the rows, to meet channels that are not their own.
    /// </summary>
    private static readonly double[] Shifts = [0.19, 0.41, 0.73];

    private readonly ChannelSample _sample;
    private readonly Dense _values;
    private readonly Dense _labels;

    public ChannelEvidence(ChannelSample sample, int[] channels, Dense labels)
    {
        _sample = sample;
        _labels = labels;
        _values = sample.Read(channels);
        FailureLabels.RemoveAge(_values, sample.Frames);
    }

    /// <summary>The labels that the constructor takes.</summary>
    public static Dense LabelsOf(ChannelSample sample)
    {
        var labels = FailureLabels.Of(sample.Frames);
        FailureLabels.RemoveAge(labels, sample.Frames);
        return labels;
    }

    /// <summary>
    /// Each channel's score by itself, at its best horizon. The allowance for rows of one asset being alike is measured
    /// on shifted labels. Unlike an error from the channel's own residuals, that lets a rare warning reach a high
    /// score.
    /// </summary>
    public double[] Alone()
    {
        using var scope = Scratch.Open();
        var squares = _values.Squares();
        var clustered = Dense.Zeros(_labels.Columns, _values.Columns);
        var unclustered = Dense.Zeros(_labels.Columns, _values.Columns);
        foreach (var shift in Shifts)
        {
            using var brief = Scratch.Open();
            var shifted = Shifted((int)(shift * _labels.Rows));
            unclustered.Add(1, shifted.Squares().TransposeTimes(squares));
            ForEachAsset(shifted, products => clustered.Add(1, products.Squares()));
        }

        var sums = _labels.TransposeTimes(_values);
        var variances = _labels.Squares().TransposeTimes(squares);

        // What the age explains to the last digits leaves only rounding, which must not count as evidence.
        var rounding = 1e-12 * _labels.Rows;
        return BestOfHorizons((horizon, i) =>
        {
            var allowance = Math.Max(1, clustered[horizon, i] / (unclustered[horizon, i] + rounding));
            return Math.Abs(sums[horizon, i]) / Math.Sqrt((variances[horizon, i] + rounding) * allowance);
        });
    }

    /// <summary>
    /// Backward elimination: the positions of the channels that reach a score in one regression on them all. That also
    /// keeps a channel which only measures a load that hides the wear in another.
    /// </summary>
    public List<int> Together(double threshold)
    {
        using var scope = Scratch.Open();
        var gram = _values.TransposeTimes(_values);
        var cross = _values.TransposeTimes(_labels);
        List<int> kept = [.. Enumerable.Range(0, _values.Columns)];
        while (kept.Count > 0)
        {
            var scores = ScoresOf(kept, gram, cross);
            var weak = kept.Where(i => !(scores[i] >= threshold)).OrderBy(i => scores[i]).ToList();
            if (weak.Count == 0)
            {
                break;
            }

            kept = [.. kept.Except(weak.Take(Math.Max(1, weak.Count / 3)))];
        }

        return kept;
    }

    /// <summary>
    /// The t statistics with the sandwich estimate of their errors. When a few assets supply most of an error it has
    /// few degrees of freedom, which Wallace's approximation allows for in turning t into a normal score.
    /// </summary>
    private double[] ScoresOf(List<int> kept, Dense gram, Dense cross)
    {
        using var scope = Scratch.Open();
        var inverse = InverseOf(kept, gram, ridge: 1e-7 * _values.Rows);
        var slopes = inverse.Times(cross);
        var residuals = _labels.Copy();
        residuals.Add(-1, _values.Times(slopes));
        var variances = Dense.Zeros(_labels.Columns, _values.Columns);
        var fourthPowers = Dense.Zeros(_labels.Columns, _values.Columns);
        ForEachAsset(residuals, products =>
        {
            var squares = products.Times(inverse).Squares();
            variances.Add(1, squares);
            fourthPowers.Add(1, squares.Squares());
        });

        return BestOfHorizons((horizon, i) =>
        {
            var variance = variances[horizon, i] + 1e-12;
            var freedom = Math.Max(1, (2 * variance * variance / (fourthPowers[horizon, i] + 1e-24)) - 1);
            return Math.Sqrt((freedom - 0.5) * Math.Log(1 + (Math.Pow(slopes[i, horizon], 2) / variance / freedom)));
        });
    }

    /// <summary>The inverse of the kept channels' part of a matrix, with zeros for the others.</summary>
    private static Dense InverseOf(List<int> kept, Dense gram, double ridge)
    {
        var part = Dense.Zeros(gram.Rows, gram.Rows);
        var identity = Dense.Zeros(gram.Rows, gram.Rows);
        foreach (var i in kept)
        {
            identity[i, i] = 1;
            kept.ForEach(j => part[i, j] = gram[i, j]);
        }

        return part.Solve(identity, ridge);
    }

    /// <summary>Gives each asset's sums of labels times channels, horizons x channels.</summary>
    private void ForEachAsset(Dense labels, Action<Dense> use)
    {
        foreach (var (first, count) in _sample.ByAsset)
        {
            using var scope = Scratch.Open();
            use(labels.Slice(first, count).TransposeTimes(_values.Slice(first, count)));
        }
    }

    private Dense Shifted(int rows)
    {
        var shifted = Dense.Zeros(_labels.Rows, _labels.Columns);
        for (var row = 0; row < shifted.Rows; row++)
        {
            _labels.Row(row).CopyTo(shifted.Row((row + rows) % shifted.Rows));
        }

        return shifted;
    }

    private double[] BestOfHorizons(Func<int, int, double> scoreAt) =>
    [
        .. Enumerable.Range(0, _values.Columns)
            .Select(i => Enumerable.Range(0, _labels.Columns).Max(horizon => scoreAt(horizon, i))),
    ];
}
