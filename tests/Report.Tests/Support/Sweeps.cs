using System.Collections.Concurrent;
using GridCV.Engine;
using GridCV.Engine.Jobs;

namespace GridCV.Report.Tests;

/// <summary>One real, tiny sweep of each kind, run once.</summary>
internal static class Sweeps
{
    public static readonly SweepOptions Tiny = new()
    {
        P1 = [1, 2],
        P2 = [1, 2],
        P3 = [1, 2],
        AlphaSteps = 2,
        Folds = 3,
    };

    private static readonly ConcurrentDictionary<string, Lazy<SweepResult>> Done = new();

    private static readonly Dictionary<string, Func<SweepResult>> Recipes = new()
    {
        ["images"] = () => LocalSweep.Run(Fleets.Heat(), Tiny),
        ["paper"] = () => LocalSweep.Run(Fleets.Heat(), Tiny with { Fit = new() { Protocol = Protocol.Paper } }),
        ["sensors"] = () => LocalSweep.Run(
            Fleets.Sensors(), Tiny with { P1 = [1, 4], Metric = Metric.Rmse, Rule = SelectionRule.OneSe }),
        ["censored"] =
            () => LocalSweep.Run(Fleets.Heat(0.4), Tiny with { Distributions = [LifeLaw.Lognormal, LifeLaw.Weibull] }),
        ["single"] = () => LocalSweep.Run(
            Fleets.Heat(), Tiny with { P1 = [1], P2 = [1], P3 = [1], Alphas = [0.5], Views = [View.Plain] }),
        ["fve"] = () => LocalSweep.Run(Fleets.Heat(), Tiny with { Fve = 0.9 }),
        ["negative"] = () => Grid(ranks: 3, alphas: 5, Metric.LogLikelihood, offset: -3),
        ["default-grid"] = () => Grid(ranks: 4, alphas: 38),
    };

    public static IEnumerable<string> Kinds => Recipes.Keys;

    public static SweepResult Of(string kind) => Done.GetOrAdd(kind, _ => new(() => Stored(Recipes[kind]()))).Value;

    /// <summary>A real sweep with the scores of a grid too large to run here. Every seventh candidate failed.</summary>
    public static SweepResult Grid(int ranks, int alphas, Metric metric = Metric.Mean, double offset = 0.01)
    {
        var random = new Random(1);
        var range = Enumerable.Range(1, ranks).ToList();
        var grid = from step in Enumerable.Range(0, alphas)
                   from p1 in range
                   from p2 in range
                   from p3 in range
                   select new Candidate(step / (alphas - 1.0), new(p1, p2, p3), LifeLaw.Lognormal);
        var scored = grid.Select(candidate => new CandidateScore { Candidate = candidate, Round = 1, FoldScores = [] })
            .Select((row, i) => i % 7 == 6
                ? row with { Failure = Fleets.Hostile }
                : row with { Score = offset + random.NextDouble(), StandardError = 0.004 });
        var ranked = scored.OrderBy(row => row.Score ?? double.MaxValue)
            .Select((row, i) => row with { Rank = row.Score is null ? null : i + 1 }).ToList();
        return Of("images") with
        {
            Metric = metric,
            Best = ranked[0],
            Rounds = [new([0, 1], ranked[0])],
            Candidates = [.. ranked.OrderBy(row => row.Candidate.Alpha)],
            Notices = [Fleets.Hostile],
        };
    }

    /// <summary>
    /// As the command gets it, back from the store: the winner is then a copy of its row, not the same object.
    /// </summary>
    private static SweepResult Stored(SweepResult result) =>
        JobOutcome.FromBytes(new JobOutcome(result, null).ToBytes()).Sweep!;
}
