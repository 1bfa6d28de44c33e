using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Laws;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Regression;

/// <summary>The scale of a fitted regression, and whether its likelihood reached a maximum.</summary>
internal readonly record struct RegressionFit(double Scale, bool Converged);

/// <summary>
/// The location-scale regression of right-censored lives. In the paper's parameters (beta / sigma, 1 / sigma) the
/// negative log-likelihood is convex, so Newton's method with step halving finds its minimum if there is one.
/// </summary>
/// <remarks>
/// The least-squares residual stands in for the response. That changes no estimate, and it keeps the Hessian well
/// conditioned when the features predict life almost exactly.
/// </remarks>
internal readonly ref struct MaximumLikelihood
{
    private const int MaxSteps = 100;

    private readonly Design _design;
    private readonly TrainingLives _lives;
    private readonly StandardLaw _law;
    private readonly Span<Lanes> _standardized;
    private readonly Span<Lanes> _slopes;
    private readonly Span<Lanes> _curvatures;

    private MaximumLikelihood(in Design design, TrainingLives lives, StandardLaw law)
    {
        _design = design;
        _lives = lives;
        _law = law;
        _standardized = Scratch.Zeros(design.Batches).Span;
        _slopes = Scratch.Zeros(design.Batches).Span;
        _curvatures = Scratch.Zeros(design.Batches).Span;
    }

    /// <summary>Writes the coefficients of the design's terms.</summary>
    /// <param name="design">The terms of all the assets in the lives.</param>
    /// <param name="lives">The lives.</param>
    /// <param name="law">Their law.</param>
    /// <param name="minScale">A bound on sigma from below; 0 for none.</param>
    /// <param name="coefficients">Receives the coefficients.</param>
    public static RegressionFit Fit(
        in Design design, TrainingLives lives, LifeLaw law, double minScale, Span<double> coefficients)
    {
        using var scope = Scratch.Open();
        var responses = lives.Responses(law).Span;
        var residuals = LeastSquares.Fit(design, responses, coefficients);
        var spread = Math.Sqrt(Vector512.Sum(Vectors.Dot(residuals, residuals)) / lives.Count);
        var rounding = 1e-13 * Math.Sqrt(Vector512.Sum(Vectors.Dot(responses, responses)) / lives.Count);
        if (lives.IsLeastSquares(law) || spread <= rounding)
        {
            return new RegressionFit(Math.Max(spread, Math.Max(rounding, minScale)), double.IsFinite(spread));
        }

        var largest = 0.0;
        for (var batch = 0; batch < design.Batches; batch++)
        {
            design.Rows[(batch * design.Stride) + design.Width] = residuals[batch] / spread;
        }

        foreach (var residual in residuals.Flat())
        {
            largest = Math.Max(largest, residual / spread);
        }

        // z = terms . point[..^1] + point[^1] x residual / spread. It starts below 3, where exp(z) is still tame.
        var point = Scratch.Doubles(design.Stride);
        var maxPrecision = spread / minScale;
        point[^1] = Math.Min(Math.Min(1, 3 / largest), maxPrecision);
        var converged = new MaximumLikelihood(design, lives, law.Standard()).Minimize(point, maxPrecision);
        var scale = spread / point[^1];
        Vectors.AddScaled(-scale, point[..^1], coefficients);
        return new RegressionFit(scale, converged);
    }

    private bool Minimize(Span<double> point, double maxPrecision)
    {
        var step = Scratch.Doubles(point.Length);
        var trial = Scratch.Doubles(point.Length);
        var value = Evaluate(point);
        for (var iteration = 0; iteration < MaxSteps && double.IsFinite(value); iteration++)
        {
            var gain = NewtonStep(point, maxPrecision, step);
            if (gain < 1e-9)
            {
                // A long step that gains nothing means that the likelihood only levels off, as coefficients run to
                // infinity.
                Vectors.AddScaled(1, step, point);
                return Vectors.Dot(step, step) < 1e-4 || LongestMove(step) < 1e-2;
            }

            for (var length = 1.0; ; length /= 2)
            {
                if (length < 1e-10)
                {
                    return false;
                }

                point.CopyTo(trial);
                Vectors.AddScaled(length, step, trial);
                var next = trial[^1] > 0 ? Evaluate(trial) : double.NaN;
                if (next <= value + (1e-13 * Math.Abs(value)))
                {
                    value = next;
                    trial.CopyTo(point);
                    break;
                }
            }
        }

        return false;
    }

    /// <summary>
    /// The negative log-likelihood, less a constant. Keeps each asset's derivatives for the next step.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Evaluate(ReadOnlySpan<double> point)
    {
        _design.Times(point, _standardized);
        var standardized = _standardized.Flat();
        var slopes = _slopes.Flat();
        var curvatures = _curvatures.Flat();
        var sum = -_lives.Failures * Math.Log(point[^1]);
        for (var place = 0; place < _lives.Count; place++)
        {
            (var value, slopes[place], curvatures[place]) = _law.Loss(standardized[place], _lives.Failed[place]);
            sum += value;
        }

        return sum;
    }

    /// <summary>
    /// Writes the step, stopped at the bound on 1 / sigma, and returns the fall that it promises to first order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double NewtonStep(ReadOnlySpan<double> point, double maxPrecision, Span<double> step)
    {
        using var scope = Scratch.Open();
        var size = point.Length;
        var precision = point[^1];
        var weighted = Scratch.Zeros(_design.Rows.Length).Span;
        for (var batch = 0; batch < _design.Batches; batch++)
        {
            Vectors.AddScaled(
                _curvatures[batch], _design.Rows.Slice(batch * size, size), weighted.Slice(batch * size, size));
        }

        var hessian = Scratch.Doubles(size * size);
        var gradient = Scratch.Doubles(size);
        var lastRow = Scratch.Doubles(size);
        Gram.Lower(_design.Rows, weighted, size, size, hessian);
        _design.TransposeTimes(_slopes, gradient);
        gradient[^1] -= _lives.Failures / precision;
        hessian[^1] += _lives.Failures / (precision * precision);
        hessian[^size..].CopyTo(lastRow);
        Cholesky.Factor(hessian, size);
        step.Clear();
        Vectors.AddScaled(-1, gradient, step);
        Cholesky.Solve(hessian, size, step);

        // When 1 / sigma is lost to rounding the failures are being matched exactly, and it would only go on doubling.
        var wanted = hessian[^1] == 0 ? precision : step[^1];
        if (hessian[^1] == 0 || precision + wanted > maxPrecision)
        {
            step.Clear();
            step[^1] = Math.Min(wanted, maxPrecision - precision);
            Vectors.AddScaled(-1, gradient[..^1], step);
            Vectors.AddScaled(-step[^1], lastRow[..^1], step);
            Cholesky.Solve(hessian, size, step[..^1]);
        }

        return -Vectors.Dot(gradient, step);
    }

    private double LongestMove(ReadOnlySpan<double> step)
    {
        _design.Times(step, _standardized);
        var longest = 0.0;
        foreach (var move in _standardized.Flat())
        {
            longest = Math.Max(longest, Math.Abs(move));
        }

        return longest;
    }
}
