using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Laws;
using GridCV.Engine.Numerics;
using GridCV.Engine.Regression;

namespace GridCV.Engine.Fitting;

/// <summary>
/// Updates the blocks that see the lives: the regression (beta, sigma), and the cores S (Propositions 4 and 10). It is
/// held in scratch memory.
/// </summary>
/// <remarks>
/// <para>
/// Let s0 be an asset's unsupervised core and G its Gram matrix. A core s adds (s - s0)' G (s - s0) to the squared
/// error of the frames, and the loss sees it only through s . beta. So the best core lies on a line:
/// </para>
/// <code>s = s0 + step inverse(G) beta</code>
/// <para>
/// With gain = beta' inverse(G) beta, a step raises the fitted response by step x gain, and the squared error of the
/// frames by step^2 x gain. That leaves a problem in one variable for each asset.
/// </para>
/// </remarks>
internal sealed class Supervision
{
    /// <summary>
    /// The likelihood has no maximum here, since the cores can match the lives while sigma goes to 0. So sigma is held
    /// to at least this fraction of its value in the first regression, made before the lives have moved any core.
    /// </summary>
    public const double MinScaleFraction = 0.5;

    /// <summary>A gain below this counts as zero: no step can change the fitted response.</summary>
    private const double MinGain = 1e-100;

    private readonly TrainingLives _lives;
    private readonly LifeLaw _law;
    private readonly double _alpha;
    private readonly double _minScale;

    /// <summary>Whether the loss is the squared error. Otherwise it is the negative log-likelihood.</summary>
    private readonly bool _isLeastSquares;

    /// <summary>Each asset's beta0 + s . beta, after the last update of the cores.</summary>
    private readonly LaneBuffer _fitted;

    /// <summary>inverse(G) beta, for one batch at a time.</summary>
    private readonly LaneBuffer _direction;

    /// <param name="lives">The training lives.</param>
    /// <param name="law">Their law.</param>
    /// <param name="alpha">The weight of the frames, below 1.</param>
    /// <param name="first">The regression of the lives on the unsupervised cores.</param>
    public Supervision(TrainingLives lives, LifeLaw law, double alpha, LinearModel first)
    {
        _lives = lives;
        _law = law;
        _alpha = alpha;
        _minScale = first.Scale * MinScaleFraction;
        _isLeastSquares = lives.IsLeastSquares(law);
        _fitted = Scratch.Take(lives.Present.Length);
        _direction = Scratch.Take(first.Slopes.Length);
        Intercept = first.Intercept;
        Slopes = [.. first.Slopes];
        Scale = first.Scale;
    }

    /// <summary>beta0.</summary>
    public double Intercept { get; private set; }

    /// <summary>beta.</summary>
    public double[] Slopes { get; }

    /// <summary>sigma.</summary>
    public double Scale { get; private set; }

    /// <summary>Updates the block (beta, sigma), by regressing the lives on the cores.</summary>
    public void UpdateRegression(LaneBuffer cores)
    {
        using var scope = Scratch.Open();
        var design = Design.Of(cores, Slopes.Length, _lives.Present.Span, degree: 1);
        var coefficients = Scratch.Doubles(design.Width);
        if (_isLeastSquares)
        {
            LeastSquares.Fit(design, _lives.Responses(_law).Span, coefficients);
        }
        else if (_alpha == 0)
        {
            // The cores already meet the lives, so the likelihood has nothing to gain. But the factor updates have
            // changed the cores' coordinates, so beta is refitted to give the same fitted values.
            LeastSquares.Fit(design, _fitted.Span, coefficients);
        }
        else
        {
            Scale = MaximumLikelihood.Fit(design, _lives, _law, _minScale, coefficients).Scale;
        }

        Intercept = design.Unstandardize(coefficients, Slopes);
    }

    /// <summary>Updates the block S, by moving each unsupervised core to the best point on its line.</summary>
    /// <param name="solver">Holds the Gram matrices of the unsupervised cores.</param>
    /// <param name="cores">The unsupervised cores, batches x features. They are moved in place.</param>
    /// <returns>
    /// What supervision adds to the objective divided by alpha: the extra squared error of the frames, plus
    /// (1 - alpha) / alpha times the loss above its lower bound.
    /// </returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double UpdateCores(CoreSolver solver, LaneBuffer cores)
    {
        var objective = 0.0;
        for (var batch = 0; batch < _fitted.Length; batch++)
        {
            var batchCores = cores.Part(batch, Slopes.Length);
            var (fitted, gain) = FindLine(solver, batch, batchCores);
            var residual = _lives.Responses(_law).Span[batch] - fitted;
            var step = _isLeastSquares
                ? LeastSquaresSteps(batch, residual, gain, ref objective)
                : LikelihoodSteps(batch, residual, gain, ref objective);
            Vectors.AddScaled(step, _direction.Span, batchCores);
            _fitted.Span[batch] = fitted + (step * gain);
        }

        return objective;
    }

    /// <summary>Sets a batch's direction, and returns its fitted responses and its gains.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Lanes Fitted, Lanes Gain) FindLine(CoreSolver solver, int batch, ReadOnlySpan<Lanes> cores)
    {
        var slopes = Slopes;
        var direction = _direction.Span;
        var fitted = Vector512.Create(Intercept);
        for (var i = 0; i < slopes.Length; i++)
        {
            direction[i] = Vector512.Create(slopes[i]);
            fitted += direction[i] * cores[i];
        }

        solver.ApplyInverse(batch, direction);
        var gain = Lanes.Zero;
        for (var i = 0; i < slopes.Length; i++)
        {
            gain += direction[i] * slopes[i];
        }

        return (fitted, gain);
    }

    /// <summary>
    /// Minimises alpha step^2 gain + (1 - alpha) (residual - step gain)^2. The solution is step = (1 - alpha) r, with
    /// r = residual / (alpha + (1 - alpha) gain), and it holds at alpha = 0 too.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes LeastSquaresSteps(int batch, Lanes residual, Lanes gain, ref double objective)
    {
        var divisor = Vector512.MaxNative(Vector512.Create(_alpha) + ((1 - _alpha) * gain), Vector512.Create(MinGain));
        var r = residual / divisor * _lives.Present.Span[batch];
        var step = (1 - _alpha) * r;

        // The residual that remains is alpha r, so its weighted square is alpha step r, with no division by alpha.
        objective += Vector512.Sum((step * step * gain) + (_alpha * step * r));
        return step;
    }

    /// <summary>Minimises alpha step^2 gain + (1 - alpha) loss, one asset at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Lanes LikelihoodSteps(int batch, Lanes residual, Lanes gain, ref double objective)
    {
        Span<double> steps = stackalloc double[LaneBuffer.Width];
        steps.Clear();
        var firstPlace = batch * LaneBuffer.Width;
        for (var lane = 0; lane < Math.Min(steps.Length, _lives.Count - firstPlace); lane++)
        {
            var failed = _lives.Failed[firstPlace + lane];
            var zBefore = residual[lane] / Scale;
            var zAfter = BestStandardizedResidual(zBefore, gain[lane], failed);
            var step = zAfter == zBefore ? 0 : (zBefore - zAfter) * Scale / gain[lane];
            objective += (step * step * gain[lane]) + WeightedLoss(zAfter, failed);
            steps[lane] = step;
        }

        return Vector512.Create<double>(steps);
    }

    /// <summary>
    /// In terms of z = residual / sigma, the frames' error is a quadratic penalty on moving z. So the best z is the
    /// proximal point of the loss.
    /// </summary>
    private double BestStandardizedResidual(double z, double gain, bool failed)
    {
        if (gain < MinGain)
        {
            return z;
        }

        if (_alpha == 0)
        {
            // A failure's life is met exactly. A censored asset moves only until its fit reaches the censoring time.
            return failed ? 0 : Math.Min(z, 0);
        }

        return _law.Standard().Proximal(z, failed, 2 * _alpha * Scale * Scale / ((1 - _alpha) * gain));
    }

    /// <summary>
    /// (1 - alpha) / alpha times an asset's negative log-likelihood, less its lower bound. That is 0 for a censored
    /// asset; a failure reaches its bound at z = 0 and the smallest sigma allowed.
    /// </summary>
    private double WeightedLoss(double z, bool failed)
    {
        if (_alpha == 0)
        {
            return 0;
        }

        var law = _law.Standard();
        var offset = failed ? Math.Log(Scale / _minScale) - law.Loss(0, failed: true).Value : 0;
        return (1 - _alpha) / _alpha * (law.Loss(z, failed).Value + offset);
    }
}
