using GridCV.Engine.Cells;
using GridCV.Engine.Models;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Jobs;

/// <summary>
/// Turns a sweep whose rounds are over into its result: the ranking, the held-out predictions and the model.
/// </summary>
internal sealed class SweepFinisher(Dataset dataset, Job job, JobSetup setup, CellRunner runner)
{
    public SweepResult Finish(CellCounts counts, CancellationToken cancellationToken)
    {
        var search = setup.Searches[0];
        var winner = search.Winner ?? throw new InvalidOperationException("The sweep has not ended.");

        // The folds come first, while they are still in the cache. The refit may displace them.
        var outOfFold = OutOfFold(winner.Candidate, cancellationToken);
        var model = runner.Refit(winner.Candidate, cancellationToken);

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
            Notices = [.. setup.Notices, .. ModelTrainer.Notices(dataset, model.State).Select(OptionKey.Spell)],
            OutOfFold = outOfFold,
            Model = model,
            Diagnostics = DiagnosticsBuilder.Build(dataset, model.State, outOfFold),
        };
    }

    private ScoredPrediction[] OutOfFold(Candidate candidate, CancellationToken cancellationToken) =>
        [.. Enumerable.Range(0, job.Options.Folds)
            .Select(fold => new Cell(new Split(Split.None, fold), Method.Supervised, candidate))
            .SelectMany(cell => runner.Predictions(cell, cancellationToken))];
}
