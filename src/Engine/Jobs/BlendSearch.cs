using GridCV.Engine.Blending;
using GridCV.Engine.Cells;
using GridCV.Engine.Laws;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Jobs;

/// <summary>
/// The heads' stage of one search: a cell for each fold and member, whose result is the member's held-out forecasts.
/// From those it chooses the blend.
/// </summary>
internal sealed class BlendSearch
{
    /// <summary>
    /// The cells of the age, the networks and the forests belong to no candidate. They all carry this one.
    /// </summary>
    private static readonly Candidate NoCandidate = new(1, new Ranks(1, 1, 1), LifeLaw.Lognormal);

    private readonly int _maxMembers;
    private readonly MemberKey[] _members;
    private readonly HeldOutCut[][] _cuts;
    private readonly Cell[] _cells;
    private readonly CellResult[] _results;

    public BlendSearch(Dataset dataset, Job job, Search search, JobSetup setup)
    {
        var plan = setup.Members!;
        var options = job.Options;
        _maxMembers = plan.MaxMembers;
        Outer = search.Outer;
        Landmarks = plan.LandmarksOf(search, setup.Metric);
        _members =
        [
            .. Landmarks.Select((_, place) => new MemberKey(HeadSetting.Landmark, place)),
            .. plan.Settings.Select(setting => new MemberKey(setting)),
        ];

        // Repeats deal the same assets again and would add little, so the stage takes the first.
        var folds = new Folds(dataset, options, job.OuterFolds);
        var cuts = new HeldOutCuts(dataset, options);
        Split[] splits = [.. folds.Inside(Outer).Take(options.Folds)];
        _cuts = Array.ConvertAll(splits, split => cuts.Of(folds.Divide(split).HeldOut).ToArray());
        _cells = [.. splits.SelectMany(split =>
        {
            var chosen = MemberPlan.LandmarksWithout(split.Fold, Landmarks.Length, search, setup.Metric, options);
            return _members.Select(member => CellOf(split, member, chosen));
        })];
        _results = new CellResult[_cells.Length];
    }

    public int Outer { get; }

    /// <summary>The candidates of the landmark members, by their place.</summary>
    public Candidate[] Landmarks { get; }

    /// <summary>By fold, then by member.</summary>
    public IReadOnlyList<Cell> Cells => _cells;

    /// <summary>The blend that all the folds choose. Every cell must have been recorded.</summary>
    public BlendRecipe Recipe => field ??= FitWithout(fold: null);

    /// <summary>Says which heads had a setting that could not be fitted.</summary>
    public IEnumerable<string> Notices =>
        _members.Select((member, i) => (member.Setting.Head, Failure: FailureOf(i))).GroupBy(entry => entry.Head)
            .Where(head => head.All(entry => entry.Failure is not null))
            .Select(head => $"Left out the {head.Key.ToString().ToLowerInvariant()} head. {head.First().Failure}");

    /// <summary>The cell that fits a member to a split.</summary>
    public static Cell CellOf(Split split, MemberKey member, Candidate[] landmarks) =>
        new(split, Method.Supervised, member.Setting == HeadSetting.Landmark ? landmarks[member.Place] : NoCandidate,
            member.Setting.Id);

    public void Record(int index, CellResult result) => _results[index] = result;

    /// <summary>A fold's forecasts by a blend whose members, weights and calibration the other folds chose.</summary>
    public HeldOutBlend OutOfFold(int fold)
    {
        var recipe = FitWithout(fold);
        return new HeldOutBlend(
            _cuts[fold],
            recipe.Rule,
            Array.ConvertAll(recipe.Members, member => ForecastsOf(member, fold)),
            ForecastsOf(new MemberKey(HeadSetting.Age), fold));
    }

    /// <summary>Chooses the <see cref="Recipe"/>, and frees the forecasts. It ends the use of the folds.</summary>
    public void ReleaseForecasts()
    {
        const long ManyValues = 8_000_000;
        _ = Recipe;
        var values = _results.Sum(result => (long)result.Values.Length);
        foreach (ref var result in _results.AsSpan())
        {
            result = result with { Values = [] };
        }

        // The collector would otherwise keep this memory for other arrays, while the refit takes more from the system.
        if (values > ManyValues)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    private BlendRecipe FitWithout(int? fold)
    {
        if (FailureOf(Array.IndexOf(_members, new MemberKey(HeadSetting.Age))) is { } failure)
        {
            throw new FitException(failure);
        }

        var risks = _cuts.SelectMany((cuts, other) => cuts.Index().Where(cut => cut.Item.IsRisk && other != fold)
            .Select(cut => (Fold: other, cut.Index, cut.Item.Asset, cut.Item.Age))).ToList();
        IEnumerable<TabulatedCurve> CurvesOf(int member) => risks.Select(
            risk => new PackedForecasts(ResultOf(risk.Fold, member).Values).At(risk.Index, risk.Age).Curve);
        var curves = _members.Index().Where(member => FailureOf(member.Index) is null)
            .ToDictionary(member => member.Item, member => CurvesOf(member.Index));
        HeldOutLife[] lives = [.. risks.Select(risk => new HeldOutLife(risk.Asset, risk.Asset.Life!.Value - risk.Age))];
        return new BlendFitter(lives, curves, _maxMembers).Fit();
    }

    private PackedForecasts ForecastsOf(MemberKey member, int fold) =>
        new(ResultOf(fold, Array.IndexOf(_members, member)).Values);

    private CellResult ResultOf(int fold, int member) => _results[(fold * _members.Length) + member];

    private string? FailureOf(int member) =>
        Enumerable.Range(0, _cuts.Length)
            .Select(fold => ResultOf(fold, member).Failure)
            .FirstOrDefault(f => f is not null);
}
