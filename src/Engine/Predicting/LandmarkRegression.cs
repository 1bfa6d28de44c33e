using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Laws;
using GridCV.Engine.Numerics;
using GridCV.Engine.Regression;

namespace GridCV.Engine.Predicting;

/// <summary>
/// The regression at one age, in two steps. A ridge regression reduces each core to one index. The law of life is then
/// fitted to the leave-one-out values of that index, by the likelihood that is truncated at the age.
/// </summary>
/// <remarks>
/// The second step alone decides the probabilities, so a poor index gives a wide forecast and not a wrong one. With
/// censoring, or a law other than the normal, the ridge is reweighted a few times, and the best index is kept.
/// </remarks>
internal readonly ref struct LandmarkRegression
{
    private const int MaxPasses = 4;
    private const double MinWeight = 1e-6;

    /// <summary>A further pass is made only if the last one gained this much log-likelihood.</summary>
    private const double WorthwhileGain = 1;

    /// <summary>
    /// A member with more than this many times the usual leverage is odd itself, and sets no standard.
    /// </summary>
    private const double OddLeverage = 10;

    private readonly TruncatedSample _sample;
    private readonly Span<Lanes> _weights;

    /// <summary>
    /// What the ridge is fitted to: the responses at first, and later the working responses of a Newton step.
    /// </summary>
    private readonly Span<Lanes> _targets;

    /// <summary>Each member's standardised index, from a ridge that left the member out.</summary>
    private readonly Span<Lanes> _index;
    private readonly double _lowest;
    private readonly double _highest;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LandmarkRegression(TruncatedSample sample)
    {
        _sample = sample;
        _weights = Scratch.Take(sample.Batches).Span;
        _targets = Scratch.Take(sample.Batches).Span;
        _index = Scratch.Take(sample.Batches).Span;

        // The first pass is least squares on the failures.
        var lowest = Vector512.Create(double.MaxValue);
        var highest = -lowest;
        for (var batch = 0; batch < sample.Batches; batch++)
        {
            var responses = sample.Responses[batch];
            _weights[batch] = Vector512.MaxNative(sample.Failed[batch], MinWeight * sample.Members[batch]);
            _targets[batch] = responses;
            var isMember = Vector512.Equals(sample.Members[batch], Lanes.One);
            lowest = Vector512.ConditionalSelect(isMember, Vector512.MinNative(lowest, responses), lowest);
            highest = Vector512.ConditionalSelect(isMember, Vector512.MaxNative(highest, responses), highest);
        }

        _lowest = -Vectors.MaxLane(-lowest);
        _highest = Vectors.MaxLane(highest);
    }

    /// <summary>No scale is smaller than this, even where the cores give the lives exactly.</summary>
    private double MinScale => 1e-9 * Math.Max(Math.Max(Math.Abs(_lowest), Math.Abs(_highest)), 1e-100);

    /// <summary>An approximate fit tries fewer penalties, and begins each pass at the law of the one before.</summary>
    public static Landmark Fit(scoped in Design design, scoped in Cohort cohort, LifeLaw law, bool isApproximate)
    {
        using var outer = Scratch.Open();
        var regression = new LandmarkRegression(cohort.Sample);
        var passes = cohort.Failures < cohort.Count ? MaxPasses : law.Standard() == StandardLaw.Normal ? 1 : 2;
        var scaling = design.Scaling();
        var novelty = new Novelty(design);
        Landmark? best = null;
        for (var pass = 1; ; pass++)
        {
            using var scope = Scratch.Open();
            var ridge = new Ridge(design, regression._weights, regression._targets, isApproximate);
            var (mean, spread) = regression.SetIndex(ridge);
            var fit = regression.FitLaw(mean, spread, isApproximate ? best?.Fit.Law : null);
            var gain = best is null ? double.PositiveInfinity : best.Fit.Loss - fit.Loss;
            if (best is null || gain > 0)
            {
                var range = new LandmarkRange(regression._lowest, regression._highest, novelty);
                best = new Landmark(
                    law, scaling, ridge.Predictor(), mean, spread, fit, regression.SizeOf(ridge, cohort), range);
            }

            if (pass == passes || !(gain > WorthwhileGain || pass == 2))
            {
                return best;
            }

            regression.Linearize(ridge.Fitted, mean, spread, fit.Law);
        }
    }

    /// <summary>Sets the leave-one-out index, and returns the mean and the spread that standardised it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Mean, double Spread) SetIndex(scoped in Ridge ridge)
    {
        // Only the slopes leave the member out. A mean that left it out would fall as the member's own life rose.
        var members = _sample.Members;
        for (var batch = 0; batch < _index.Length; batch++)
        {
            var slack = ridge.Slack(batch) + (_weights[batch] / ridge.TotalWeight);
            _index[batch] = _targets[batch] - ((_targets[batch] - ridge.Fitted[batch]) / slack);
        }

        var count = Vector512.Sum(Vectors.Dot(members, members));
        var mean = Vector512.Sum(Vectors.Dot(members, _index)) / count;
        for (var batch = 0; batch < _index.Length; batch++)
        {
            _index[batch] = (_index[batch] - Vector512.Create(mean)) * members[batch];
        }

        var spread = Math.Max(MinScale, Math.Sqrt(Vector512.Sum(Vectors.Dot(_index, _index)) / count));
        foreach (ref var value in _index)
        {
            value /= spread;
        }

        return (mean, spread);
    }

    /// <summary>
    /// Fits the law to the index. The priors are centred on the ridge's own predictions, and are weak.
    /// </summary>
    private IndexFit FitLaw(double mean, double spread, IndexLaw? start)
    {
        var scale = ResidualScale(mean, spread);
        var means = new IndexLaw(mean, spread, Quadratic: 0, Math.Log(scale), ScaleSlope: 0);
        var spreads = new IndexLaw(
            Intercept: 3 * Math.Max(_highest - _lowest, scale),
            Slope: 2 * spread,
            Quadratic: 0.2 * spread,
            LogScale: 1,
            ScaleSlope: 0.1);
        var fit = TruncatedLikelihood.Fit(_sample, _index, means, spreads, start);

        // An index that points the wrong way is noise, and the law is then fitted without it.
        if (fit.Law.Slope < 0)
        {
            _index.Clear();
            fit = TruncatedLikelihood.Fit(_sample, _index, means with { Slope = 0 }, spreads);
        }

        return fit with { Law = fit.Law with { LogScale = Math.Max(fit.Law.LogScale, Math.Log(MinScale)) } };
    }

    /// <summary>
    /// Where the search for the scale begins. A censored member counts only if it outlived its prediction.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ResidualScale(double mean, double spread)
    {
        var squares = Lanes.Zero;
        var counts = Lanes.Zero;
        var largest = Lanes.Zero;
        for (var batch = 0; batch < _index.Length; batch++)
        {
            var residual = _sample.Responses[batch] - Vector512.Create(mean) - (spread * _index[batch]);
            var isAbove = Vector512.GreaterThan(residual, Lanes.Zero);
            var counted = Vector512.MaxNative(_sample.Failed[batch], isAbove & _sample.Members[batch]);
            squares += counted * residual * residual;
            counts += counted;
            largest = Vector512.MaxNative(largest, counted * residual);
        }

        // The loss of the smallest-extreme-value law grows exponentially, so no residual may start far out.
        var scale = Math.Max(MinScale, Math.Sqrt(Vector512.Sum(squares) / Vector512.Sum(counts)));
        return _sample.Law == StandardLaw.Sev ? Math.Max(scale, Vectors.MaxLane(largest) / 3) : scale;
    }

    /// <summary>
    /// Sets the weights and targets whose least-squares fit is a Newton step on the truncated likelihood.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Linearize(ReadOnlySpan<Lanes> fitted, double mean, double spread, IndexLaw law)
    {
        using var scope = Scratch.Open();
        var index = Scratch.Zeros(_index.Length).Span;
        for (var batch = 0; law.Slope != 0 && batch < index.Length; batch++)
        {
            index[batch] = (fitted[batch] - Vector512.Create(mean)) / spread;
        }

        var losses = new SampleLosses(_sample, index, law);
        var usualScale = Math.Exp(law.LogScale);
        for (var batch = 0; batch < index.Length; batch++)
        {
            var slope = losses.AtResponse.Slopes[batch] - losses.AtEntry.Slopes[batch];
            var own = losses.AtResponse.Curvatures[batch];

            // Where the loss is nearly straight its curvature would allow a huge step, so the secant bounds it.
            var secant = Vector512.Abs(slope) / Vector512.MaxNative(Lanes.One, Vector512.Abs(losses.Z[batch]));
            var curvature = Vector512.MaxNative(own - losses.AtEntry.Curvatures[batch], 0.5 * own);
            curvature = Vector512.MaxNative(Vector512.MaxNative(curvature, secant), Vector512.Create(MinWeight));
            var precision = usualScale * losses.InverseScales[batch];
            _weights[batch] = _sample.Members[batch] * curvature * precision * precision;
            _targets[batch] = Vector512.Create(law.Intercept) + (law.Slope * index[batch])
                + (slope / curvature / losses.InverseScales[batch]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LandmarkSize SizeOf(scoped in Ridge ridge, scoped in Cohort cohort)
    {
        var highest = Lanes.Zero;
        for (var batch = 0; batch < _index.Length; batch++)
        {
            highest =
                Vector512.MaxNative(highest, ridge.Leverages[batch] / ridge.Slack(batch) * _sample.Members[batch]);
        }

        // The trace of the hat matrix counts the parameters that the penalty has left.
        var parameters = Vector512.Sum(Vectors.Dot(_weights, ridge.Leverages));
        var usual = parameters / ridge.TotalWeight * cohort.Count / Math.Max(3, cohort.Count - parameters);
        return new LandmarkSize(
            cohort.Count, cohort.Failures, parameters, usual, Math.Min(Vectors.MaxLane(highest), OddLeverage * usual));
    }
}
