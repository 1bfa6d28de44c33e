using GridCV.Engine.Cells;
using GridCV.Engine.Models;
using GridCV.Engine.Scoring;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Jobs;

/// <summary>
/// Turns a sweep whose rounds are over into its result: the ranking, the held-out predictions and the model.
/// </summary>
internal sealed class SweepFinisher(Dataset dataset, Job job, JobSetup setup, CellRunner runner)
{
    public SweepResult Finish(BlendSearch? blend, CellCounts counts, CancellationToken cancellationToken)
    {
        var search = setup.Searches[0];
        var winner = search.Winner ?? throw new InvalidOperationException("The sweep has not ended.");

        // The folds come first, while they are still in the cache. The refit may displace them.
        var (outOfFold, risks) = blend is null
            ? (OutOfFold(winner.Candidate, cancellationToken), null)
            : OutOfFold(blend, cancellationToken);
        var (model, notices) = runner.Refit(winner.Candidate, blend, cancellationToken);

        var ranking = Selector.Ordered(search.Candidates).Where(score => score.Candidate != winner.Candidate)
            .Prepend(winner).Index().ToDictionary(entry => entry.Item.Candidate, entry => entry.Index + 1);
        CandidateScore Ranked(CandidateScore score) => score with
        {
            Rank = ranking.TryGetValue(score.Candidate, out var rank) ? rank : null,
            Candidate = job.Options.Fve is null
                ? score.Candidate
                : score.Candidate with { Ranks = model.Candidate.Ranks },
        };

        return new SweepResult
        {
            Id = job.IdFor(dataset.Hash),
            Options = job.Options,
            Metric = setup.Metric,
            Best = Ranked(winner),
            Rounds = [.. search.Rounds.Select(round => round with { Best = Ranked(round.Best) })],
            Candidates = [.. search.Candidates.Select(Ranked)],
            Cells = counts,
            Notices =
            [
                .. setup.Notices,
                .. ModelNotices.OfTraining(dataset, model.State).Concat(notices).Select(OptionKey.Spell),
            ],
            OutOfFold = outOfFold,
            Risks = risks,
            Model = model,
            Diagnostics = DiagnosticsBuilder.Build(dataset, model.State, outOfFold),
        };
    }

    private ScoredPrediction[] OutOfFold(Candidate candidate, CancellationToken cancellationToken)
    {
        var byFold = new ScoredPrediction[job.Options.Folds][];
        Cell CellOf(int fold) => new(new Split(Split.None, fold), Method.Supervised, candidate);
        SideBySide.Run(
            byFold.Length,
            fold => byFold[fold] = runner.Predictions(CellOf(fold), cancellationToken),
            cancellationToken);
        return [.. byFold.SelectMany(predictions => predictions)];
    }

    private (ScoredPrediction[] Predictions, RiskForecast[]? Risks) OutOfFold(
        BlendSearch blend, CancellationToken cancellationToken)
    {
        var folds = new Folds(dataset, job.Options, job.OuterFolds);
        var scored = new (ScoredPrediction[] Predictions, RiskForecast[] Risks)[job.Options.Folds];
        SideBySide.Run(
            scored.Length,
            fold => scored[fold] = blend.OutOfFold(fold).Score(folds.Divide(new Split(Split.None, fold)).Training),
            cancellationToken);
        blend.ReleaseForecasts();
        return ([.. scored.SelectMany(fold => fold.Predictions)], [.. scored.SelectMany(fold => fold.Risks)]);
    }
}
