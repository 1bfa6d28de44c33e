using GridCV.Engine.Cells;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Selection;

/// <summary>
/// One candidate's folds as they come in. A round has very many, so it keeps only what the score needs.
/// </summary>
internal sealed class ScoreAccumulator(int folds, Metric metric, int repeats = 1)
{
    private readonly Fold[] _folds = new Fold[folds];
    private readonly float[][] _errors = metric == Metric.Median ? new float[folds][] : [];
    private (int Fold, string? Reason) _firstFailure = (int.MaxValue, null);
    private int _done;

    public bool IsComplete => _done == _folds.Length;

    public void Record(int fold, CellResult result)
    {
        _folds[fold] = new Fold(result.Sum, result.Count, result.Stop == StopReason.IterationLimit);
        if (metric == Metric.Median)
        {
            _errors[fold] = result.Errors;
        }

        if (result.Failure is not null && fold < _firstFailure.Fold)
        {
            _firstFailure = (fold, result.Failure);
        }

        _done++;
    }

    /// <summary>The score over the first folds alone, with nothing else filled in.</summary>
    public CandidateScore SoFar(Candidate candidate, int round, int count) => new()
    {
        Candidate = candidate,
        Round = round,
        Score = _firstFailure.Fold < count ? null : Pool(0, count),
        FoldScores = [],
    };

    /// <summary>The score over the first folds, which are all that have been recorded, with each of theirs.</summary>
    public CandidateScore Standing(Candidate candidate, int round, int count) => SoFar(candidate, round, count) with
    {
        FoldScores = [.. Enumerable.Range(0, _folds.Length).Select(fold => Pool(fold, 1))],
        FoldsAtIterationLimit = _folds.Count(fold => fold.AtIterationLimit),
        Failure = _firstFailure.Reason is { } reason ? $"Fold {_firstFailure.Fold + 1}: {reason}" : null,
    };

    public CandidateScore Score(Candidate candidate, int round)
    {
        var pooled = Standing(candidate, round, _folds.Length);
        var known = pooled.FoldScores.OfType<double>().ToList();
        var mean = known.Sum() / known.Count;
        var variance = known.Sum(fold => (fold - mean) * (fold - mean)) / (known.Count - 1);

        // Every repeat scores the same assets again, so only the folds of one repeat count as independent.
        var error = Math.Sqrt(variance / ((double)known.Count / repeats));
        return pooled with
        {
            StandardError = pooled.Score is not null && double.IsFinite(error) ? error : null,
            Failure = pooled.Failure ?? (pooled.Score is null ? "No held-out asset could be scored." : null),
        };
    }

    /// <summary>The metric over a run of folds. Null when they failed, or had no prediction to score.</summary>
    private double? Pool(int first, int length)
    {
        var sum = 0.0;
        var count = 0;
        foreach (var fold in _folds.AsSpan(first, length))
        {
            sum = sum + fold.Sum;
            count = count + fold.Count;
        }

        return count == 0 ? null : metric switch
        {
            Metric.Median => Quantiles.Median(new ArraySegment<float[]>(_errors, first, length)),
            Metric.Rmse => Math.Sqrt(sum / count),
            _ => sum / count,
        };
    }

    private readonly record struct Fold(double Sum, int Count, bool AtIterationLimit);
}
