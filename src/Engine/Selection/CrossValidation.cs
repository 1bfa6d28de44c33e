using GridCV.Engine.Cells;

namespace GridCV.Engine.Selection;

/// <summary>Says which candidates go on after a leg.</summary>
/// <param name="running">The positions of the candidates that ran it.</param>
/// <param name="standings">Their scores on the folds so far.</param>
/// <param name="folds">The number of those folds.</param>
internal delegate IEnumerable<int> Halving(int[] running, CandidateScore[] standings, int folds);

/// <summary>
/// Some candidates, and their scores as the folds come in. The folds are run in legs: all in one, or a few at a time,
/// with some candidates dropped after each.
/// </summary>
/// <param name="candidates">The candidates, in the order in which a fold should run them.</param>
/// <param name="number">The round that their scores name.</param>
/// <param name="folds">The folds of all repeats.</param>
/// <param name="repeats">How many times the assets were dealt into folds.</param>
/// <param name="metric">The metric of the scores.</param>
internal sealed class CrossValidation(
    IReadOnlyList<Candidate> candidates, int number, int folds, int repeats, Metric metric)
{
    /// <summary>For each candidate, its folds. They are let go once the candidate is finished.</summary>
    private readonly ScoreAccumulator?[] _pending = new ScoreAccumulator?[candidates.Count];
    private readonly CandidateScore?[] _finished = new CandidateScore?[candidates.Count];

    /// <summary>For each fold, the cells that are out. A fold that has not begun has one.</summary>
    private readonly int[] _cellsOut = [.. Enumerable.Repeat(1, folds)];

    /// <summary>The leading folds that every running candidate has done.</summary>
    public int FoldsDone => _cellsOut.TakeWhile(cells => cells == 0).Count();

    /// <summary>Every candidate's score, once the last leg has ended.</summary>
    public IEnumerable<CandidateScore> Scores => _finished.Select(score => score!);

    /// <summary>A round for each leg. Its cells are by fold, and then by candidate.</summary>
    /// <param name="cellOf">Gives the cell of a candidate's position and a fold.</param>
    /// <param name="halving">Null to run every candidate on every fold, in one leg.</param>
    /// <param name="observe">Is also given each result, with its candidate's position and its fold.</param>
    public IEnumerable<Round> Run(
        Func<int, int, Cell> cellOf, Halving? halving, Action<int, int, CellResult>? observe = null)
    {
        int[] running = [.. Enumerable.Range(0, candidates.Count)];
        var first = 0;
        foreach (var end in (halving is null ? [folds] : Race.LegEnds(folds)).TakeWhile(_ => running.Length > 0))
        {
            yield return Leg(running, first, end);
            running = end < folds ? Halve(running, end, halving!) : [];
            first = end;
        }

        Round Leg(int[] own, int from, int end)
        {
            _cellsOut.AsSpan(from..end).Fill(own.Length);
            return new Round(
                (end - from) * own.Length,
                index => cellOf(own[index % own.Length], from + (index / own.Length)),
                (index, result) =>
                {
                    Record(own[index % own.Length], from + (index / own.Length), result);
                    observe?.Invoke(own[index % own.Length], from + (index / own.Length), result);
                });
        }
    }

    /// <summary>Each candidate's score on the leading folds, or null if it has none yet.</summary>
    public IEnumerable<CandidateScore?> ScoresOn(int leading) =>
        _pending.Select((accumulator, i) => accumulator?.SoFar(candidates[i], number, leading) ?? _finished[i]);

    private void Record(int candidate, int fold, CellResult result)
    {
        var accumulator = _pending[candidate] ??= new ScoreAccumulator(folds, metric, repeats);
        accumulator.Record(fold, result);
        _cellsOut[fold]--;
        if (accumulator.IsComplete)
        {
            Finish(candidate, accumulator.Score(candidates[candidate], number));
        }
    }

    private int[] Halve(int[] running, int end, Halving halving)
    {
        var standings = Array.ConvertAll(running, i => _pending[i]!.Standing(candidates[i], number, end));
        var survivors = halving(running, standings, end).ToHashSet();
        foreach (var (candidate, standing) in running.Zip(standings).Where(pair => !survivors.Contains(pair.First)))
        {
            Finish(candidate, standing with { Score = null, Dropped = standing.Failure is null });
        }

        return Array.FindAll(running, survivors.Contains);
    }

    private void Finish(int candidate, CandidateScore score)
    {
        _finished[candidate] = score;
        _pending[candidate] = null;
    }
}
