using GridCV.Engine.Blending;
using GridCV.Engine.Laws;
using MathNet.Numerics.Statistics;

namespace GridCV.Engine.Jobs;

/// <summary>
/// The forecasts that the contenders of one search made of each fold, and how likely they found its lives. The first
/// contender is the age alone.
/// </summary>
internal sealed class HeldOutForecasts
{
    /// <summary>The weight of the age alone beside a contender, when contenders are compared.</summary>
    private const double AgeShare = 0.2;

    private readonly (double Whole, double Near)?[,] _blendedLosses;
    private readonly PackedForecasts?[,] _forecasts;
    private readonly MemberLikelihoods?[,] _likelihoods;

    /// <summary>How many numbers the forecasts have had in all, the freed ones included.</summary>
    private long _values;

    /// <param name="cuts">What is forecast in each fold.</param>
    /// <param name="contenders">The number of contenders.</param>
    public HeldOutForecasts(HeldOutCut[][] cuts, int contenders)
    {
        Cuts = cuts;
        Lives = Array.ConvertAll(cuts, fold => fold.Where(cut => cut.IsRisk)
            .Select(cut => new HeldOutLife(cut.Asset, cut.Asset.Life!.Value - cut.Age)).ToArray());
        Horizon = BlendFitter.NearTermOf(Lives.SelectMany(fold => fold));
        _forecasts = new PackedForecasts?[contenders, cuts.Length];
        _blendedLosses = new (double, double)?[contenders, cuts.Length];
        _likelihoods = new MemberLikelihoods?[contenders, cuts.Length];
    }

    public HeldOutCut[][] Cuts { get; }

    /// <summary>The lives that each fold's forecasts at common ages are judged against.</summary>
    public HeldOutLife[][] Lives { get; }

    /// <summary>The end of the near term.</summary>
    public double Horizon { get; }

    public PackedForecasts this[int contender, int fold]
    {
        get => _forecasts[contender, fold]!.Value;
        set
        {
            _forecasts[contender, fold] = value;
            _values += value.Values.Length;
        }
    }

    /// <summary>Whether a contender ran all of the leading folds, and failed in none.</summary>
    public bool Has(int contender, int folds) =>
        Enumerable.Range(0, folds).All(fold => _forecasts[contender, fold] is not null
            || _likelihoods[contender, fold] is not null);

    public MemberLikelihoods LikelihoodsOf(int contender, int fold) =>
        _likelihoods[contender, fold] ??= MemberLikelihoods.Of(
            CurvesOf(contender, fold), Lives[fold], Horizon, contender == 0 ? null : LikelihoodsOf(0, fold));

    /// <summary>The mean negative log-likelihood of a contender's own forecasts, in all folds.</summary>
    public double LossOf(int contender) =>
        Enumerable.Range(0, Lives.Length).Sum(fold => LikelihoodsOf(contender, fold).Loss)
        / Math.Max(1, Lives.Sum(fold => fold.Length));

    /// <summary>
    /// What candidates are chosen by: that loss in some folds, of the whole lives or of the near term, once the age
    /// alone is mixed in. A blend covers a sharp member's few wild misses, so those should not rule it out.
    /// </summary>
    public double BlendedLossOf(int contender, IReadOnlyList<int> folds, bool near = false) =>
        folds.Select(fold => _blendedLosses[contender, fold] ??= BlendedLosses(contender, fold))
            .Sum(losses => near ? losses.Near : losses.Whole)
        / Math.Max(1, folds.Sum(fold => Lives[fold].Length));

    /// <summary>Whether one contender's loss is lower than another's by two standard errors over some folds.</summary>
    public bool ClearlyBeats(int contender, int other, IReadOnlyList<int> folds, bool near)
    {
        double GainIn(int fold) => BlendedLossOf(other, [fold], near) - BlendedLossOf(contender, [fold], near);
        double[] gains = [.. folds.Select(GainIn)];
        return gains.Average() > 2 * gains.StandardDeviation() / Math.Sqrt(gains.Length);
    }

    /// <summary>Frees one contender's forecasts of a fold, and keeps their likelihoods.</summary>
    public void Release(int contender, int fold)
    {
        _ = LikelihoodsOf(contender, fold);
        _forecasts[contender, fold] = null;
    }

    /// <summary>Frees the forecasts. The likelihoods that were taken from them stay.</summary>
    public void Release()
    {
        Array.Clear(_forecasts);
        ReturnMemory();
    }

    /// <summary>
    /// Gives the memory of many freed forecasts back to the system. The collector would keep it for other large arrays,
    /// while the next steps take more.
    /// </summary>
    public void ReturnMemory()
    {
        const long ManyValues = 8_000_000;
        if (_values > ManyValues)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    private (double Whole, double Near) BlendedLosses(int contender, int fold)
    {
        var mixed = MemberLikelihoods.Mean(
            [(LikelihoodsOf(contender, fold), 1 - AgeShare), (LikelihoodsOf(0, fold), AgeShare)]);
        return (mixed.Loss, -mixed.Near.Sum(Math.Log));
    }

    private IEnumerable<TabulatedCurve> CurvesOf(int contender, int fold) => Cuts[fold].Index()
        .Where(cut => cut.Item.IsRisk).Select(cut => this[contender, fold].At(cut.Index, cut.Item.Age).Curve);
}
