using GridCV.Engine.Assessing;
using GridCV.Engine.Cells;
using GridCV.Engine.Models;
using GridCV.Engine.Scoring;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Jobs;

/// <summary>
/// Turns a sweep whose rounds are over into its result: the ranking, the held-out predictions and the model.
/// </summary>
internal sealed class SweepFinisher(Dataset dataset, JobSetup setup, TargetRunner runner, HistoryRound? histories)
{
    private SweepOptions Options => setup.Job.Options;

    public SweepResult Finish(string id, CellCounts counts, CancellationToken cancellationToken)
    {
        var search = setup.Searches[0].Grid;
        var heads = setup.Searches[0].Heads;
        var winner = search.Winner ?? throw new InvalidOperationException("The sweep has not ended.");

        // The folds come first, while they are still in the cache. The refit may displace them.
        var (outOfFold, risks) = heads is null
            ? (OutOfFold(winner.Candidate, cancellationToken), null)
            : OutOfFold(heads.Members, cancellationToken);
        var (model, notices) = runner.Refit(winner.Candidate, heads?.Members.Recipe, cancellationToken);
        (Diagnostics Pictures, ChannelUse? Channels) drivers = default;
        HeldOutHistory[]? blended = null;
        Action[] steps =
        [
            () => drivers = DiagnosticsBuilder.Build(dataset, model, outOfFold),
            () => blended = histories is not null && new Assessment(outOfFold, risks, setup.Metric).BeatsAgeAlone
                ? histories.Blend(cancellationToken)
                : [],
        ];
        SideBySide.Run(steps.Length, index => steps[index](), cancellationToken);
        model = histories is null ? model : new Model(model.State with { Histories = blended });

        // Ranks by variance are given as all the assets choose them, in each view.
        var ranksByView = search.Candidates.Where(score => Options.Fve is not null && score.Score is not null)
            .Select(score => new Cell(Split.Whole, Method.Supervised, score.Candidate))
            .DistinctBy(cell => cell.Candidate.View)
            .ToDictionary(cell => cell.Candidate.View, cell => runner.Resolve(cell, cancellationToken).Ranks);
        Candidate Resolved(Candidate candidate) => Options.Fve is null
            ? candidate
            : candidate with { Ranks = ranksByView.GetValueOrDefault(candidate.View, model.Candidate.Ranks) };

        var ranking = Selector.Ordered(search.Candidates).Where(score => score.Candidate != winner.Candidate)
            .Prepend(winner).Index().ToDictionary(entry => entry.Item.Candidate, entry => entry.Index + 1);
        CandidateScore Ranked(CandidateScore score) => score with
        {
            Rank = ranking.TryGetValue(score.Candidate, out var rank) ? rank : null,
            Candidate = Resolved(score.Candidate),
        };

        // The heads' candidates are ranked after all those of the grid.
        var tuned = heads?.Candidates.ToList() ?? [];
        var places = Selector.Ordered(tuned).ToList();
        CandidateScore RankedHead(CandidateScore score) => score with
        {
            Rank = score.Score is null ? null : ranking.Count + 1 + places.IndexOf(score),
            Candidate = Resolved(score.Candidate),
        };

        return new SweepResult
        {
            Id = id,
            Options = Options,
            Metric = setup.Metric,
            Best = Ranked(winner),
            Rounds = [.. search.Rounds.Select(round => round with { Best = Ranked(round.Best) })],
            Candidates = [.. search.Candidates.Select(Ranked)],
            HeadCandidates = tuned.ConvertAll(RankedHead),
            Cells = counts,
            Notices =
            [
                .. setup.Notices,
                .. ModelNotices.OfTraining(dataset, model.State).Select(OptionKey.Spell),
                .. heads?.Notices ?? [],
                .. notices,
            ],
            RecordCautions = setup.Job.Cautions,
            OutOfFold = outOfFold,
            Risks = risks,
            Model = model,
            Diagnostics = drivers.Pictures,
            Channels = drivers.Channels,
        };
    }

    private ScoredPrediction[] OutOfFold(Candidate candidate, CancellationToken cancellationToken)
    {
        var byFold = new ScoredPrediction[Options.Folds][];
        Cell CellOf(int fold) => new(new Split(Split.None, fold), Method.Supervised, candidate);
        SideBySide.Run(
            byFold.Length,
            fold => byFold[fold] = runner.Predictions(CellOf(fold), cancellationToken),
            cancellationToken);
        return [.. byFold.SelectMany(predictions => predictions)];
    }

    private (ScoredPrediction[] Predictions, RiskForecast[]? Risks) OutOfFold(
        MemberChoice members, CancellationToken cancellationToken)
    {
        var folds = new Folds(dataset, Options, outerFolds: 0);
        var blends = members.OutOfFold();
        var scored = new (ScoredPrediction[] Predictions, RiskForecast[] Risks)[Options.Folds];
        SideBySide.Run(
            scored.Length,
            fold => scored[fold] = blends[fold]().Score(folds.Divide(new(Split.None, fold)).Training, dataset.Timeline),
            cancellationToken);
        members.ReleaseForecasts();
        return ([.. scored.SelectMany(fold => fold.Predictions)], [.. scored.SelectMany(fold => fold.Risks)]);
    }
}
