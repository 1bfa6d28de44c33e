using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GridCV.Engine;

/// <summary>
/// The blocks that see the lives: (beta, sigma), and the part of S that they move. The loss sees a core s only through
/// s . beta, so the best s is the unsupervised core plus a multiple of inverse(G) beta (Propositions 4 and 10).
/// </summary>
/// <remarks>It lives in scratch memory.</remarks>
internal sealed class Supervision
{
    /// <summary>
    /// The likelihood has no minimum here: the cores can match the lives while sigma goes to 0. So sigma is held to at least
    /// this share of its value in the first regression, which is made before the lives have moved any core.
    /// </summary>
    public const double MinScaleFraction = 0.5;

    private readonly TrainingLives _lives;
    private readonly LifeLaw _law;
    private readonly double _alpha;
    private readonly int _features;
    private readonly bool _squared;
    private readonly LaneBuffer _fitted;
    private readonly LaneBuffer _direction;

    public Supervision(TrainingLives lives, LifeLaw law, double alpha, int features)
    {
        (_lives, _law, _alpha, _features, _squared) = (lives, law, alpha, features, lives.IsLeastSquares(law));
        Slopes = new double[features];
        _fitted = Scratch.Take(lives.Present.Length);
        _direction = Scratch.Take(features);
    }

    public double Intercept { get; private set; }

    public double[] Slopes { get; }

    public double Scale { get; private set; }

    public double MinScale { get; private set; }

    /// <summary>Takes over a regression that was made on the same cores, for another alpha.</summary>
    public void Adopt(LinearModel first)
    {
        first.Slopes.CopyTo(Slopes, 0);
        (Intercept, Scale, MinScale) = (first.Intercept, first.Scale, first.Scale * MinScaleFraction);
    }

    /// <summary>The block (beta, sigma).</summary>
    public void Regress(LaneBuffer cores)
    {
        using var scope = Scratch.Open();
        var design = Design.Of(cores, _features, _lives.Present.Span, degree: 1);
        var coefficients = Scratch.Doubles(design.Width);
        if (_squared || _alpha == 0)
        {
            // At alpha = 0 the cores already meet the lives, and beta only follows them through the change of basis.
            LeastSquares.Fit(design, _squared ? _lives.Responses(_law).Span : _fitted.Span, coefficients);
        }
        else
        {
            Scale = MaximumLikelihood.Fit(design, _lives, _law, MinScale, coefficients).Scale;
        }

        Intercept = design.Unstandardize(coefficients, Slopes);
    }

    /// <summary>
    /// Moves unsupervised cores to the minimum of the block S. Returns what that adds to the objective divided by alpha: the
    /// extra squared error of the frames, plus (1 - alpha) / alpha times the loss above its floor.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Pull(CoreSolver solver, LaneBuffer allCores)
    {
        var direction = _direction.Span;
        var added = 0.0;
        Span<double> steps = stackalloc double[LaneBuffer.Width];
        for (var batch = 0; batch < _fitted.Length; batch++)
        {
            var cores = allCores.Part(batch, _features);
            var (fitted, reach) = (Vector512.Create(Intercept), Lanes.Zero);
            for (var i = 0; i < _features; i++)
            {
                direction[i] = Vector512.Create(Slopes[i]);
                fitted += direction[i] * cores[i];
            }

            solver.ApplyInverse(batch, direction);
            for (var i = 0; i < _features; i++)
            {
                reach += direction[i] * Slopes[i];
            }

            var residual = _lives.Responses(_law).Span[batch] - fitted;
            Lanes step;
            if (_squared)
            {
                var weight = Vector512.MaxNative(Vector512.Create(_alpha) + ((1 - _alpha) * reach), Vector512.Create(1e-100));
                var pull = residual / weight * _lives.Present.Span[batch];
                step = (1 - _alpha) * pull;
                added += Vector512.Sum((step * step * reach) + (_alpha * step * pull));
            }
            else
            {
                steps.Clear();
                var first = batch * LaneBuffer.Width;
                for (var lane = 0; lane < Math.Min(steps.Length, _lives.Count - first); lane++)
                {
                    added += LikelihoodStep(residual[lane], reach[lane], _lives.Failed[first + lane], out steps[lane]);
                }

                step = Vector512.Create<double>(steps);
            }

            Vectors.AddScaled(step, direction, cores);
            _fitted.Span[batch] = fitted + (step * reach);
        }

        return added;
    }

    /// <summary>
    /// One asset's step along inverse(G) beta, which changes s . beta by step x reach and costs step^2 x reach.
    /// </summary>
    private double LikelihoodStep(double residual, double reach, bool failed, out double step)
    {
        var (law, before) = (_law.Standard(), residual / Scale);
        var after = reach < 1e-100 ? before
            : _alpha == 0 ? (failed ? 0 : Math.Min(before, 0))
            : law.Proximal(before, failed, 2 * _alpha * Scale * Scale / ((1 - _alpha) * reach));
        step = after == before ? 0 : (before - after) * Scale / reach;
        var loss = _alpha == 0 ? 0
            : (1 - _alpha) / _alpha
                * (law.Loss(after, failed).Value + (failed ? Math.Log(Scale / MinScale) - law.Loss(0, true).Value : 0));
        return (step * step * reach) + loss;
    }
}
