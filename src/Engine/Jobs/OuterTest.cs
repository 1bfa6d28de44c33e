using GridCV.Engine.Blending;
using GridCV.Engine.Cells;
using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;
using GridCV.Engine.Results;
using GridCV.Engine.Scoring;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Jobs;

/// <summary>
/// The last round of a study: each method's choice, fitted to an outer fold's training assets and scored on the rest.
/// Under the live protocol the supervised method's choice is its whole blend.
/// </summary>
internal sealed class OuterTest
{
    private const string Supervised = "supervised", CrossValidated = "mpca-cv", ByVariance = "mpca-97";

    private readonly Dataset _dataset;
    private readonly Job _job;
    private readonly List<Cell> _cells = [];
    private readonly List<Trial> _trials = [];
    private readonly Dictionary<string, string> _failures = [];
    private readonly CellResult[] _results;

    /// <param name="dataset">The data.</param>
    /// <param name="job">The study.</param>
    /// <param name="searches">Its finished searches. The method's comes first in each outer fold.</param>
    public OuterTest(Dataset dataset, Job job, IReadOnlyList<Search> searches)
    {
        _dataset = dataset;
        _job = job;
        foreach (var grid in searches.Select(search => search.Grid))
        {
            var split = new Split(grid.Outer, Split.None);
            var blend = searches.First(search => search.Grid.Outer == grid.Outer).Heads?.Members;
            if (grid.Winner?.Candidate is not { } winner)
            {
                _failures.TryAdd(CrossValidated, $"Outer fold {grid.Outer + 1}: {grid.Failure}");
            }
            else if (grid.Method == Method.Mpca)
            {
                Add(CrossValidated, new Cell(split, Method.Mpca, winner), blend);
            }
            else
            {
                // This baseline has no cross-validation of its own to choose a law, so it borrows the method's.
                var view = ViewGrid.Unsupervised(dataset, job.Options.Fit);
                var byVariance = new Candidate(1, Ranks.ByVariance, winner.Law) { View = view };
                Add(ByVariance, new Cell(split, Method.Mpca, byVariance), blend);
                Add(Supervised, new Cell(split, Method.Supervised, winner), blend);
            }
        }

        _results = new CellResult[_cells.Count];
    }

    public Round Round => new(_cells.Count, index => _cells[index], (index, result) => _results[index] = result);

    public MethodResult[] Results(TargetRunner runner, CancellationToken cancellationToken) =>
        Array.ConvertAll([Supervised, CrossValidated, ByVariance], (string method) =>
        {
            var trials = _trials.FindAll(trial => trial.Method == method);
            var failure =
                _failures.GetValueOrDefault(method) ?? trials.Select(FailureOf).FirstOrDefault(f => f is not null);
            var scored = failure is null ? trials.ConvertAll(Score) : [];
            double[] errors = [.. scored.SelectMany(trial => trial.Errors).Order()];
            if (errors.Length == 0)
            {
                return new MethodResult(method, null, null, [], [], failure ?? "No held-out asset could be scored.");
            }

            Candidate[] chosen = [.. trials.Select(trial => runner.Resolve(trial.Choice, cancellationToken))];
            var median = Quantiles.OfSorted(errors, 0.5);
            return new MethodResult(method, median, Quantiles.InterquartileRange(errors), errors, chosen, null)
            {
                Risks = trials[0].Rule is null ? null : [.. scored.SelectMany(trial => trial.Risks)],
            };
        });

    private void Add(string method, Cell choice, MemberChoice? blend)
    {
        if (blend is null)
        {
            _trials.Add(new Trial(method, choice, null, [IndexOf(choice)]));
            return;
        }

        var isBlend = choice.Method == Method.Supervised;
        var members = isBlend
            ? blend.Recipe.Members.Select(member => member.CellIn(choice.Split))
            : [choice with { KeepsForecasts = true }];
        int[] cells = [.. members.Append(blend.Age.CellIn(choice.Split)).Select(IndexOf)];
        _trials.Add(new Trial(method, choice, isBlend ? blend.Recipe.Rule : BlendRule.Single, cells));
    }

    private int IndexOf(Cell cell)
    {
        if (!_cells.Contains(cell))
        {
            _cells.Add(cell);
        }

        return _cells.IndexOf(cell);
    }

    private string? FailureOf(Trial trial) =>
        trial.Cells.Select(i => _results[i].Failure).FirstOrDefault(failure => failure is not null) is { } failure
            ? $"Outer fold {trial.Choice.Split.Outer + 1}: {failure}"
            : null;

    private (double[] Errors, RiskForecast[] Risks) Score(Trial trial)
    {
        if (trial.Rule is null)
        {
            return ([.. _results[trial.Cells[0]].Errors.Select(error => (double)error)], []);
        }

        var (training, heldOut) = new Folds(_dataset, _job.Options, _job.OuterFolds).Divide(trial.Choice.Split);
        HeldOutCut[] cuts = [.. new HeldOutCuts(_dataset, _job.Options).Of(heldOut)];
        var forecasts = Array.ConvertAll(trial.Cells, i => new PackedForecasts(_results[i].Forecasts));
        var (predictions, risks) =
            new HeldOutBlend(cuts, trial.Rule, forecasts[..^1], forecasts[^1]).Score(training, _dataset.Timeline);
        return ([.. predictions.Where(prediction => prediction.Failed).Select(prediction => prediction.Error)], risks);
    }

    /// <summary>One method on one outer fold.</summary>
    /// <param name="Method">The method's name.</param>
    /// <param name="Choice">The cell of the candidate that it chose.</param>
    /// <param name="Rule">How its members are blended. Null under the paper's protocol.</param>
    /// <param name="Cells">
    /// With a rule, the cells of its members and then that of the age alone. Otherwise the one cell.
    /// </param>
    private sealed record Trial(string Method, Cell Choice, BlendRule? Rule, int[] Cells);
}
