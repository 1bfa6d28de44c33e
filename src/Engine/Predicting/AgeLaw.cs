using System.Collections.Concurrent;
using GridCV.Engine.Data;
using GridCV.Engine.Laws;
using GridCV.Engine.Numerics;
using GridCV.Engine.Regression;

namespace GridCV.Engine.Predicting;

/// <summary>
/// What the training lives say of an asset from its age alone. It is the likeliest of three laws, with the hazard in
/// each of a few spans of age corrected towards the failures that were seen there.
/// </summary>
internal sealed class AgeLaw
{
    /// <summary>A span's correction counts as much as the law once the span holds this many failures.</summary>
    private const double PriorFailures = 6;

    private const double ExtrapolationSpread = 0.5;
    private const double MaxMistypedShare = 0.2;
    private const int MaxKept = 20_000;

    private static readonly LifeLaw[] Laws = [LifeLaw.Lognormal, LifeLaw.Weibull, LifeLaw.Loglogistic];

    private readonly ConcurrentDictionary<int, TabulatedCurve> _curves = [];
    private readonly Timeline _timeline;
    private readonly LifeDistribution _law;
    private readonly int _assets;
    private readonly int _failures;

    /// <summary>The law's cumulative hazard at the start of each span, and the corrected one.</summary>
    private readonly double[] _lawHazards, _hazards;

    /// <summary>What the law's hazard is multiplied by in each span.</summary>
    private readonly double[] _factors;

    /// <param name="training">
    /// Assets with lives. Each counts from its first frame, so monitoring may begin late.
    /// </param>
    /// <param name="timeline">The times of the frames.</param>
    public AgeLaw(IReadOnlyList<Asset> training, Timeline timeline)
    {
        var spells = SpellsOf(training, timeline);
        double[] failures = [.. spells.Where(spell => spell.Failed).Select(spell => spell.Life).Order()];
        _timeline = timeline;
        Spells = spells;
        FirstFrame = training.Min(asset => asset.FrameNumbers.Span[0]);
        LastFrame = training.Max(asset => asset.LastFrame);
        _assets = spells.Length;
        _failures = failures.Length;
        LastFailure = failures[^1];
        _law = Laws.Select(law => FitLaw(spells, law)).MinBy(fit => fit.Loss).Distribution;

        // The spans hold equal numbers of failures. The last one starts after them all, and keeps the law's hazard.
        var spans = (int)Math.Sqrt(failures.Length / 2.0);
        var ends = Enumerable.Range(1, spans).Select(span => failures[(span * failures.Length / spans) - 1]);
        _lawHazards = [.. ends.Select(LawHazard).Prepend(0).Distinct()];
        _factors = [.. _lawHazards.Zip(_lawHazards.Skip(1), (start, end) => Correction(spells, start, end)), 1];
        _hazards = new double[_lawHazards.Length];
        for (var span = 1; span < _hazards.Length; span++)
        {
            _hazards[span] = _hazards[span - 1] + (_factors[span - 1] * (_lawHazards[span] - _lawHazards[span - 1]));
        }
    }

    /// <summary>
    /// The longest life that ended in a failure. Nothing in the training data checks a later forecast.
    /// </summary>
    public double LastFailure { get; }

    /// <summary>The lives that it was fitted to, each with the age from which it counts.</summary>
    public IReadOnlyList<Spell> Spells { get; }

    /// <summary>The lowest frame number in training.</summary>
    public int FirstFrame { get; }

    /// <summary>The highest.</summary>
    public int LastFrame { get; }

    /// <summary>The forecast for an asset that is alive at a frame number.</summary>
    public TabulatedCurve At(int frame) => _curves.Count < MaxKept
        ? _curves.GetOrAdd(frame, _ => CurveAt(_timeline.TimeOf(frame)))
        : CurveAt(_timeline.TimeOf(frame));

    /// <summary>The forecast for an asset that is alive at an age.</summary>
    public TabulatedCurve CurveAt(double age)
    {
        var start = LawHazard(age);
        var span = SpanOf(_lawHazards, start);
        var reached = _hazards[span] + (_factors[span] * (start - _lawHazards[span]));
        var curve = TabulatedCurve.Of(age, level =>
        {
            var hazard = reached + Math.Exp(TabulatedCurve.LogHazards[level]);
            var end = SpanOf(_hazards, hazard);
            return Math.Log(
                Math.Max(0, _law.TimeAt(((_hazards[end] - hazard) / _factors[end]) - _lawHazards[end]) - age));
        });
        var allowance = new SampleAllowance(Math.Sqrt(1 + (2.0 / _assets)), _assets - 1, _failures - 1);
        return allowance.Widen(curve).WidenedBeyond(LastFailure, ExtrapolationSpread);
    }

    private static int SpanOf(double[] starts, double value) =>
        Math.Max(0, Array.FindLastIndex(starts, start => start <= value));

    /// <summary>
    /// An asset that is first seen late is in the data only because it lived so long. That does not hold in a fleet
    /// whose frames go on after failure, so there every asset counts from new. A few such assets are errors in the
    /// records, and are left out.
    /// </summary>
    private static Spell[] SpellsOf(IReadOnlyList<Asset> training, Timeline timeline)
    {
        double FirstSeen(Asset asset) =>
            asset.FrameNumbers.Span[0] is > 1 and var first ? timeline.TimeOf(first - 1) : 0;
        var alive = training.Where(asset => FirstSeen(asset) < asset.Life).ToList();
        return alive.Count >= (1 - MaxMistypedShare) * training.Count && alive.Exists(asset => asset.Failed)
            ? [.. alive.Select(asset => new Spell(FirstSeen(asset), asset.Life!.Value, asset.Failed))]
            : [.. training.Select(asset => new Spell(0, asset.Life!.Value, asset.Failed))];
    }

    private static (LifeDistribution Distribution, double Loss) FitLaw(Spell[] spells, LifeLaw law)
    {
        using var scope = Scratch.Open();
        var rows =
            Array.ConvertAll(spells, spell => (law.ResponseOf(spell.Life), spell.Failed, law.EntryOf(spell.Entry)));
        var sample = TruncatedSample.Of(law.Standard(), rows);
        var mean = rows.Average(row => row.Item1);
        var range = Math.Max(1e-6, rows.Max(row => row.Item1) - rows.Min(row => row.Item1));
        var (location, scale, loss) =
            TruncatedLikelihood.FitConstant(sample, (mean, Math.Max(2, 3 * range)), (Math.Log(range / 3), 2));
        return (new LifeDistribution(law, location, scale), loss);
    }

    private double LawHazard(double time) => -_law.LogSurvival(time);

    /// <summary>Observed over expected failures in a span, shrunk towards 1 as under a gamma prior.</summary>
    private double Correction(Spell[] spells, double start, double end)
    {
        var observed = PriorFailures;
        var expected = PriorFailures;
        foreach (var spell in spells)
        {
            var exit = LawHazard(spell.Life);
            observed += spell.Failed && exit > start && exit <= end ? 1 : 0;
            expected += Math.Max(0, Math.Min(exit, end) - Math.Max(LawHazard(spell.Entry), start));
        }

        return observed / expected;
    }
}
