using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Laws;
using GridCV.Engine.Numerics;
using GridCV.Engine.Regression;

namespace GridCV.Engine.Predicting;

/// <summary>
/// The regression at one age: a ridge on the standardised cores, with its scale taken from leave-one-out residuals. For
/// a law other than the normal, or with censored assets, it is reweighted until it maximises the penalised likelihood.
/// It lives in scratch memory.
/// </summary>
internal ref struct LandmarkRegression
{
    private const int MaxPasses = 60;

    /// <summary>
    /// The penalty is chosen afresh in this many passes, and then held so that the passes can settle.
    /// </summary>
    private const int ChoosingPasses = 4;

    /// <summary>
    /// The passes end when the fitted values and the scale move by less than this share of the scale.
    /// </summary>
    private const double Settled = 0.03;

    private const double MinWeight = 1e-6;

    /// <summary>
    /// A member with more than this many times the usual leverage is odd itself, and is no yardstick.
    /// </summary>
    private const double OddLeverage = 10;

    private readonly Cohort _cohort;
    private readonly LifeLaw _law;
    private readonly Novelty _novelty;
    private readonly Span<Lanes> _weights;
    private readonly Span<Lanes> _working;

    /// <summary>
    /// Each member's prediction when it is left out, and 1 over the square root of 1 plus its leverage then.
    /// </summary>
    private readonly Span<Lanes> _leftOut, _discounts;

    /// <summary>
    /// The leave-one-out residuals times their discounts, which gives them all the variance of the law itself.
    /// </summary>
    private readonly Span<Lanes> _residuals;
    private readonly QuadraticCorrection _correction;
    private readonly bool _converged;
    private Ridge _ridge;
    private double _scale;
    private double _freedom;
    private double _highestLeverage;
    private double _lowest;
    private double _highest;

    public LandmarkRegression(scoped in Design design, scoped in Cohort cohort, LifeLaw law)
    {
        _cohort = cohort;
        _law = law;
        _novelty = new Novelty(design);
        _weights = Scratch.Take(design.Batches).Span;
        _working = Scratch.Take(design.Batches).Span;
        _leftOut = Scratch.Take(design.Batches).Span;
        _discounts = Scratch.Take(design.Batches).Span;
        _residuals = Scratch.Take(design.Batches).Span;

        // The first pass is least squares on the failures. For a normal law without censoring it is also the last.
        for (var batch = 0; batch < design.Batches; batch++)
        {
            _weights[batch] = cohort.Failed[batch] + (MinWeight * (cohort.Members[batch] - cohort.Failed[batch]));
            _working[batch] = cohort.Responses[batch];
        }

        _ridge = new Ridge(design, _weights, _working, penalty: null);
        Summarize();
        var leastSquares = law.Standard() == StandardLaw.Normal && cohort.Failures == cohort.Count;
        _converged = leastSquares || Reweight(design);

        _correction = new QuadraticCorrection(_leftOut, _working, _weights, cohort.Failures);
        for (var batch = 0; batch < design.Batches; batch++)
        {
            _residuals[batch] -= _correction.At(_leftOut[batch]) * _discounts[batch];
        }

        _scale = leastSquares ? ResidualSpread : BestScale(_scale);
    }

    private readonly double ResidualSpread => Math.Max(MinScale, Math.Sqrt(WeightedSquares(_residuals)));

    private readonly double MinScale => 1e-9 * Math.Max(Math.Max(Math.Abs(_lowest), Math.Abs(_highest)), 1e-100);

    /// <summary>The forecast for an asset's terms, which are overwritten.</summary>
    public readonly Forecast Predict(Span<double> terms)
    {
        var distance = _novelty.Of(terms);
        var (location, leverage) = _ridge.Predict(terms);
        location += _correction.At(Vector512.Create(location))[0];
        var novelty = Math.Max(distance, Math.Sqrt(leverage / Math.Max(1, _highestLeverage)) / Novelty.Margin);

        // Far outside the training cores a linear rule means little. Widen the law, and promise no longer a life than
        // was seen.
        var range = _highest - _lowest;
        var scale = _scale * Math.Sqrt(1 + leverage);
        if (novelty > 1)
        {
            var held = Math.Clamp(location, _lowest - range, _highest);
            var doubt = Math.Max(_scale * Novelty.Margin * novelty, Math.Abs(location - held));
            location = held;
            scale = Math.Min(Math.Max(scale, doubt), Math.Max(range, 2 * _scale));
        }

        var flags =
            (novelty > 1 ? Warnings.Unlike : Warnings.None) | (_converged ? Warnings.None : Warnings.Unconverged);
        return new Forecast(new LifeDistribution(_law, location, scale, _freedom), flags);
    }

    /// <summary>Iteratively reweighted least squares. Returns whether it settled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Reweight(scoped in Design design)
    {
        var fitted = Scratch.Take(design.Batches).Span;
        var moves = Scratch.Take(design.Batches).Span;
        _ridge.Fitted.CopyTo(fitted);
        _scale = BestScale(ResidualSpread);
        var penalty = _ridge.Penalty;
        var spent = Scratch.Mark();
        for (var pass = 1; ; pass++)
        {
            Linearize(fitted.Flat());
            Scratch.Rewind(spent);
            _ridge = new Ridge(design, _weights, _working, pass <= ChoosingPasses ? null : penalty);
            penalty = _ridge.Penalty;
            Summarize();

            // Shorter steps later on put an end to any swinging between two fits.
            var stride = pass <= 2 * ChoosingPasses ? 1 : 0.4;
            var scaleMove = BestScale(_scale) - _scale;
            for (var batch = 0; batch < fitted.Length; batch++)
            {
                moves[batch] = _ridge.Fitted[batch] - fitted[batch];
                fitted[batch] += stride * moves[batch];
            }

            _scale += stride * scaleMove;
            var settled = Math.Max(Math.Abs(scaleMove), Math.Sqrt(WeightedSquares(moves))) <= Settled * _scale;
            if (settled || pass == MaxPasses)
            {
                return settled;
            }
        }
    }

    /// <summary>
    /// Sets the weights and working responses whose least-squares fit is a Newton step on the likelihood.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly void Linearize(ReadOnlySpan<double> fitted)
    {
        var law = _law.Standard();
        var members = _cohort.Members.Flat();
        var failed = _cohort.Failed.Flat();
        var responses = _cohort.Responses.Flat();
        var weights = _weights.Flat();
        var working = _working.Flat();
        for (var i = 0; i < members.Length; i++)
        {
            if (members[i] != 0)
            {
                // Where the loss is nearly straight its curvature would allow a huge step, so the secant is used.
                var z = Math.Min((responses[i] - fitted[i]) / _scale, law == StandardLaw.Sev ? 12 : 1e6);
                var loss = law.Loss(z, failed[i] != 0);
                weights[i] =
                    Math.Max(MinWeight, Math.Max(loss.Curvature, Math.Abs(loss.Slope) / Math.Max(1, Math.Abs(z))));
                working[i] = fitted[i] + (_scale * loss.Slope / weights[i]);
            }
        }
    }

    /// <summary>
    /// The scale that makes the leave-one-out residuals likeliest, by Newton's method on its reciprocal.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly double BestScale(double start)
    {
        var law = _law.Standard();
        var members = _cohort.Members.Flat();
        var failed = _cohort.Failed.Flat();
        var residuals = _residuals.Flat();
        var largest = 0.0;
        foreach (var residual in residuals)
        {
            largest = Math.Max(largest, residual);
        }

        var precision = 1 / Math.Max(start, law == StandardLaw.Sev ? largest / 8 : 0);
        for (var step = 0; step < 50; step++)
        {
            var slope = -_cohort.Failures / precision;
            var curvature = _cohort.Failures / (precision * precision);
            for (var i = 0; i < members.Length; i++)
            {
                if (members[i] != 0)
                {
                    var loss = law.Loss(precision * residuals[i], failed[i] != 0);
                    slope = slope + (loss.Slope * residuals[i]);
                    curvature = curvature + (loss.Curvature * residuals[i] * residuals[i]);
                }
            }

            var change = Math.Clamp(-slope / curvature / precision, -0.75, 1);
            precision *= 1 + change;
            if (Math.Abs(change) < Settled)
            {
                break;
            }
        }

        return Math.Max(MinScale, 1 / precision);
    }

    /// <summary>
    /// Takes from the ridge the leave-one-out residuals, the degrees of freedom, and the extent of the cohort.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Summarize()
    {
        Lanes used = default, leverages = default, highest = Vector512.Create(double.MinValue), negatedLowest = highest;
        for (var batch = 0; batch < _residuals.Length; batch++)
        {
            var slack = _ridge.Slack(batch);
            var member = _cohort.Members[batch];
            var response = _cohort.Responses[batch];
            var leverage = _ridge.Leverages[batch] / slack * member;
            _leftOut[batch] = _working[batch] - ((_working[batch] - _ridge.Fitted[batch]) / slack);
            _discounts[batch] = member / Vector512.Sqrt(Lanes.One + leverage);
            _residuals[batch] = (response - _leftOut[batch]) * _discounts[batch];
            used += _weights[batch] * _ridge.Leverages[batch];
            leverages = Vector512.MaxNative(leverages, leverage);
            var isMember = Vector512.Equals(member, Lanes.One);
            highest = Vector512.ConditionalSelect(isMember, Vector512.MaxNative(highest, response), highest);
            negatedLowest =
                Vector512.ConditionalSelect(isMember, Vector512.MaxNative(negatedLowest, -response), negatedLowest);
        }

        var parameters = Vector512.Sum(used);
        _freedom = Math.Max(3, _cohort.Failures - parameters);
        var usual = parameters / _freedom * _cohort.Failures / Vector512.Sum(Vectors.Dot(_weights, _cohort.Members));
        _highestLeverage = Math.Min(Vectors.MaxLane(leverages), OddLeverage * usual);
        _lowest = -Vectors.MaxLane(negatedLowest);
        _highest = Vectors.MaxLane(highest);
    }

    /// <summary>The weighted mean of the squares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly double WeightedSquares(ReadOnlySpan<Lanes> values)
    {
        Lanes squares = default, total = default;
        for (var batch = 0; batch < values.Length; batch++)
        {
            squares = squares + (_weights[batch] * values[batch] * values[batch]);
            total = total + _weights[batch];
        }

        return Vector512.Sum(squares) / Vector512.Sum(total);
    }
}
