using GridCV.Engine.Cells;
using GridCV.Engine.Data;
using GridCV.Engine.Fitting;
using GridCV.Engine.Options;
using GridCV.Engine.Predicting;
using GridCV.Engine.Scoring;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Jobs;

/// <summary>A job whose options have been checked against its data, with the searches that it begins with.</summary>
/// <param name="Job">The job, with no more folds than the data allows.</param>
/// <param name="Metric">The metric of every score.</param>
/// <param name="Searches">
/// One for a sweep. A study has two for each outer fold: the method's and the baseline's.
/// </param>
/// <param name="WorstCaseCells">The cells that the job has if every refinement round is needed.</param>
/// <param name="Notices">What the user should know before it starts.</param>
internal sealed record JobSetup(
    Job Job,
    Metric Metric,
    IReadOnlyList<Search> Searches,
    long WorstCaseCells,
    IReadOnlyList<string> Notices)
{
    public const int MaxCells = 20_000_000;

    /// <summary>A study scores three methods on each outer fold.</summary>
    private const int StudyMethods = 3;

    /// <exception cref="InputException">The options and the data cannot make a sweep.</exception>
    public static JobSetup Of(Dataset dataset, Job asked)
    {
        var notices = CheckInput(dataset, asked);
        var job = asked.Within(dataset);
        var options = job.Options;
        notices.AddRange(FewerFolds(dataset, asked, job));
        CountCells(job, ranks: 1, baselineRanks: 0);
        var folds = new Folds(dataset, options, job.OuterFolds);

        int[] outerFolds = job.IsStudy ? [.. Enumerable.Range(0, job.OuterFolds)] : [Split.None];
        var fewestFailures = outerFolds.SelectMany(folds.Inside)
            .Min(split => folds.Divide(split).Training.Count(asset => asset.Failed));
        var usesGrid = options.Fve is null || job.IsStudy;
        var grid = RankGrid.Of(dataset, options, fewestFailures, usesGrid ? notices : []);
        var views = ViewGrid.Of(dataset, options, options.Fve is null ? grid : [Ranks.ByVariance], notices);
        ViewGrid[] baseline = [new(ViewGrid.Unsupervised(dataset, options.Fit), grid)];
        var heads = HeadPlan.Of(dataset, options, fewestFailures, notices);
        var memberCells =
            (long)outerFolds.Length * (options.Folds + (job.IsStudy ? 1 : 0)) * (heads?.CellsPerFold ?? 0);
        memberCells += job.IsStudy ? 0 : options.Folds * (heads?.HistoriesPerFold ?? 0);
        var triples = views.Sum(view => view.Ranks.Count);
        var worstCaseCells = CountCells(job, triples, job.IsStudy ? grid.Count : 0) + memberCells;

        var metric = Scores.MetricFor(dataset, options);
        var searches = new List<Search>();
        foreach (var outer in outerFolds)
        {
            searches.Add(new Search(
                new GridSearch(Method.Supervised, folds.Inside(outer), views, options, metric),
                heads is null ? null : finished => new HeadSearch(dataset, job, finished, heads, metric)));
            if (job.IsStudy)
            {
                searches.Add(
                    new Search(new GridSearch(Method.Mpca, folds.Inside(outer), baseline, options, metric), null));
            }
        }

        return new JobSetup(job, metric, searches, worstCaseCells, [.. notices.Select(OptionKey.Spell)]);
    }

    private static IEnumerable<string> FewerFolds(Dataset dataset, Job asked, Job job)
    {
        var noun = dataset.Assets.Any(asset => asset.Group is not null) ? "groups" : "assets";
        if (job.OuterFolds < asked.OuterFolds)
        {
            yield return $"Used {job.OuterFolds} outer folds, not {asked.OuterFolds}: there are no more {noun}.";
        }

        if (job.Options.Folds < asked.Options.Folds)
        {
            yield return $"Used {job.Options.Folds} folds, not {asked.Options.Folds}: there are no more {noun} to deal "
                + "into them.";
        }
    }

    /// <summary>Refuses what cannot be fitted, and returns notices about what is only suspect.</summary>
    private static List<string> CheckInput(Dataset dataset, Job job)
    {
        job.Options.Validate();
        if (job.OuterFolds is < 0 or 1)
        {
            throw new InputException($"{SweepKey.OuterFolds} must be at least 2, but it is {job.OuterFolds}.");
        }

        FleetChecks.ForTraining(dataset);
        var rules = job.Options.Fit.Rules;
        List<string> notices = [.. FleetChecks.Notices(dataset, rules)];
        if (dataset.Assets.All(asset => Cuts.ForScoring(asset, rules, [1], dataset.Timeline).Counts.Count == 0))
        {
            throw new InputException(string.Join(' ', [FleetChecks.NoFrameWithinLife, .. notices.TakeLast(1)]));
        }

        return notices;
    }

    /// <summary>
    /// The most cells that the job can have. It counts in doubles, since a refused grid may overflow.
    /// </summary>
    private static long CountCells(Job job, int ranks, int baselineRanks)
    {
        var options = job.Options;
        var alphas = Selector.FirstAlphas(options).Length + ((double)options.RefineRounds * (options.AlphaSteps - 1));
        var splits = (double)Math.Max(1, job.OuterFolds) * options.Folds * options.Repeats;
        var candidates = options.Distributions.Distinct().Count() * ((alphas * ranks) + baselineRanks);
        var cells = (splits * candidates) + ((double)StudyMethods * job.OuterFolds);
        return cells <= MaxCells
            ? (long)cells
            : throw new InputException(
                $"The grid could reach {cells:N0} cells, and the limit is {MaxCells:N0}. "
                + "Use fewer ranks, alphas or folds.");
    }
}
