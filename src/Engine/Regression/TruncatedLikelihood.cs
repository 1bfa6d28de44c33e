using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Regression;

/// <summary>
/// A fitted law, its negative log-likelihood without the priors, and whether the search ended by itself.
/// </summary>
internal readonly record struct IndexFit(IndexLaw Law, double Loss, bool Converged);

/// <summary>
/// Fits an <see cref="IndexLaw"/> to a truncated and censored sample, under independent normal priors. The likelihood
/// is not concave, so this is Newton's method with Levenberg's damping and step halving.
/// </summary>
/// <remarks>
/// The priors give it a maximum where the data alone would not. At an old age, for one, a lower location with a larger
/// scale describes the few survivors almost equally well.
/// </remarks>
internal readonly ref struct TruncatedLikelihood
{
    private const int Size = IndexLaw.Parameters;
    private const int MaxSteps = 60;
    private const int MaxHalvings = 12;

    /// <summary>
    /// The search ends when a step promises less log-likelihood than this, which no test could tell apart.
    /// </summary>
    private const double Tolerance = 0.005;

    private readonly TruncatedSample _sample;
    private readonly ReadOnlySpan<Lanes> _index;
    private readonly double[] _priorMeans;
    private readonly double[] _priorSpreads;
    private readonly Span<double> _gradient;
    private readonly Span<double> _hessian;

    private TruncatedLikelihood(TruncatedSample sample, ReadOnlySpan<Lanes> index, IndexLaw means, IndexLaw spreads)
    {
        _sample = sample;
        _index = index;
        _priorMeans = means.ToArray();
        _priorSpreads = spreads.ToArray();
        _gradient = Scratch.Doubles(Size);
        _hessian = Scratch.Doubles(Size * Size);
    }

    /// <param name="sample">The responses.</param>
    /// <param name="index">The standardised index of each; zeros for a law without one.</param>
    /// <param name="means">The priors' means.</param>
    /// <param name="spreads">The priors' standard deviations, all above zero.</param>
    /// <param name="start">Where the search begins, if not at the means.</param>
    public static IndexFit Fit(
        TruncatedSample sample, ReadOnlySpan<Lanes> index, IndexLaw means, IndexLaw spreads, IndexLaw? start = null)
    {
        using var scope = Scratch.Open();
        return new TruncatedLikelihood(sample, index, means, spreads).Minimize((start ?? means).ToArray());
    }

    /// <summary>
    /// Fits a location and the logarithm of a scale alone, each under a prior of some mean and spread.
    /// </summary>
    public static (double Location, double Scale, double Loss) FitConstant(
        TruncatedSample sample, (double Mean, double Spread) location, (double Mean, double Spread) logScale)
    {
        const double Fixed = 1e-9;
        using var scope = Scratch.Open();
        var fit = Fit(
            sample,
            Scratch.Zeros(sample.Batches).Span,
            new IndexLaw(location.Mean, 0, 0, logScale.Mean, 0),
            new IndexLaw(location.Spread, Fixed, Fixed, logScale.Spread, Fixed));
        return (fit.Law.Intercept, Math.Exp(fit.Law.LogScale), fit.Loss);
    }

    private IndexFit Minimize(double[] point)
    {
        var trial = new double[Size];
        var step = new double[Size];
        var (objective, loss) = RaiseIntercept(point);
        for (var iteration = 0; iteration < MaxSteps && double.IsFinite(objective); iteration++)
        {
            if (NewtonStep(step) < Tolerance)
            {
                return new IndexFit(IndexLaw.Of(point), loss, Converged: true);
            }

            // No step may change the scale by more than a factor of e.
            var move = IndexLaw.Of(step);
            var length = 1 / Math.Max(1, Math.Abs(move.LogScale) + Math.Abs(move.ScaleSlope));
            for (var halvings = 0; ; halvings++)
            {
                point.CopyTo(trial, 0);
                Vectors.AddScaled(length, step, trial);
                var next = Evaluate(trial);
                if (next.Objective < objective)
                {
                    (objective, loss) = next;
                    trial.CopyTo(point, 0);
                    break;
                }

                if (halvings == MaxHalvings)
                {
                    return new IndexFit(IndexLaw.Of(point), loss, Converged: true);
                }

                length /= 2;
            }
        }

        return new IndexFit(IndexLaw.Of(point), loss, Converged: false);
    }

    /// <summary>
    /// Writes the step, and returns the fall that it promises. Damping makes the Hessian positive definite.
    /// </summary>
    private double NewtonStep(Span<double> step)
    {
        Span<double> factor = stackalloc double[Size * Size];
        for (var damping = 0.0; damping < 1e12; damping = Math.Max(0.01, 10 * damping))
        {
            _hessian.CopyTo(factor);
            for (var i = 0; i < Size; i++)
            {
                factor[(i * Size) + i] += damping * (Math.Abs(factor[(i * Size) + i]) + Precision(i));
            }

            Cholesky.Factor(factor, Size);
            if (IsPositiveDefinite(factor))
            {
                break;
            }
        }

        step.Clear();
        Vectors.AddScaled(-1, _gradient, step);
        Cholesky.Solve(factor, Size, step);
        return -0.5 * Vectors.Dot(_gradient, step);
    }

    /// <summary>
    /// Under heavy censoring a search may begin by expecting far more failures than there were. A truncated law can
    /// lower its hazard by a huge scale too, and would settle there, so the intercept moves first and alone.
    /// </summary>
    private (double Objective, double Loss) RaiseIntercept(double[] point)
    {
        const int MaxRaises = 12;
        var scale = Math.Exp(IndexLaw.Of(point).LogScale);
        var value = Evaluate(point);
        for (var raises = 0;
            raises < MaxRaises && _hessian[0] > 0 && -_gradient[0] > 0.5 * scale * _hessian[0];
            raises++)
        {
            point[0] += Math.Min(2 * scale, -_gradient[0] / _hessian[0]);
            value = Evaluate(point);
        }

        return value;
    }

    private static bool IsPositiveDefinite(ReadOnlySpan<double> factor)
    {
        for (var i = 0; i < Size; i++)
        {
            if (factor[(i * Size) + i] == 0)
            {
                return false;
            }
        }

        return true;
    }

    private double Precision(int parameter) => 1 / (_priorSpreads[parameter] * _priorSpreads[parameter]);

    /// <summary>The loss with and without the priors. Leaves the gradient and the Hessian's lower triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Objective, double Loss) Evaluate(double[] point)
    {
        var law = IndexLaw.Of(point);
        using var scope = Scratch.Open();
        var losses = new SampleLosses(_sample, _index, law);
        var sums = Scratch.Zeros(1 + Size + LowerTriangle.Length(Size)).Span;
        AddTerms(law, losses, sums.AsNative());
        var totals = Vectors.SumLanes(sums);
        var loss = totals[0];
        totals.Slice(1, Size).CopyTo(_gradient);
        for (var i = 0; i < Size; i++)
        {
            totals.Slice(1 + Size + LowerTriangle.Length(i), i + 1).CopyTo(_hessian[(i * Size)..]);
        }

        var objective = loss;
        for (var i = 0; i < Size; i++)
        {
            var offset = point[i] - _priorMeans[i];
            objective += 0.5 * Precision(i) * offset * offset;
            _gradient[i] += Precision(i) * offset;
            _hessian[(i * Size) + i] += Precision(i);
        }

        return (objective, loss);
    }

    /// <summary>Adds up, in each lane, the loss, then the gradient, then the Hessian's lower triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTerms(IndexLaw law, scoped in SampleLosses losses, Span<Native> sums)
    {
        ReadOnlySpan<Native> indexes = _index.AsNative(), failures = _sample.Failed.AsNative();
        Span<Native> zs = losses.Z.AsNative(), entryZs = losses.EntryZ.AsNative();
        Span<Native> values = losses.AtResponse.Values.AsNative(), entryValues = losses.AtEntry.Values.AsNative();
        Span<Native> slopes = losses.AtResponse.Slopes.AsNative(), entrySlopes = losses.AtEntry.Slopes.AsNative();
        var curvatures = losses.AtResponse.Curvatures.AsNative();
        var entryCurvatures = losses.AtEntry.Curvatures.AsNative();
        var inverseScales = losses.InverseScales.AsNative();
        for (var i = 0; i < zs.Length; i++)
        {
            ref var sum = ref sums[i % Vectors.NativesPerBatch];
            Native z = zs[i], entryZ = entryZs[i], slope = slopes[i], entrySlope = entrySlopes[i];
            var held = IndexLaw.Held(indexes[i]);
            var logScale = new Native(law.LogScale) + (law.ScaleSlope * held);
            sum += values[i] - entryValues[i] + (failures[i] * logScale);

            // The location's three terms, in units of the scale. The logarithm of the scale has 1 and the held index.
            var a = inverseScales[i];
            var b = a * indexes[i];
            var c = a * ((held * held) - Native.One);
            var byScale = failures[i] + (entrySlope * entryZ) - (slope * z);
            Add(ref sum, 1, entrySlope - slope, a, b, c);
            Add(ref sum, 4, byScale, Native.One);
            Add(ref sum, 5, byScale, held);

            var locationLocation = curvatures[i] - entryCurvatures[i];
            Add(ref sum, 6, a * locationLocation, a);
            Add(ref sum, 7, b * locationLocation, a);
            Add(ref sum, 8, b * locationLocation, b);
            Add(ref sum, 9, c * locationLocation, a, b, c);

            var ownCross = (curvatures[i] * z) + slope;
            var entryCross = (entryCurvatures[i] * entryZ) + entrySlope;
            var scaleScale = (ownCross * z) - (entryCross * entryZ);
            Add(ref sum, 12, ownCross - entryCross, a, b, c);
            Add(ref sum, 15, scaleScale, Native.One);
            Add(ref sum, 16, held * (ownCross - entryCross), a, b, c);
            Add(ref sum, 19, held * scaleScale, Native.One);
            Add(ref sum, 20, held * scaleScale, held);
        }
    }

    /// <summary>Adds a product to the sum at a place after the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(ref Native first, int place, Native weight, Native term) =>
        Unsafe.Add(ref first, place * Vectors.NativesPerBatch) += weight * term;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(ref Native first, int place, Native weight, Native a, Native b, Native c)
    {
        Add(ref first, place, weight, a);
        Add(ref first, place + 1, weight, b);
        Add(ref first, place + 2, weight, c);
    }
}
