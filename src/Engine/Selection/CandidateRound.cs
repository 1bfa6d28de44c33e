using GridCV.Engine.Cells;

namespace GridCV.Engine.Selection;

/// <summary>
/// The candidates of one round, and their scores as the folds come in. The folds are run in legs: all in one, or in a
/// race a few at a time, with some candidates dropped after each leg.
/// </summary>
internal sealed class CandidateRound
{
    private readonly Candidate[] _candidates;
    private readonly int _number;
    private readonly int _folds;
    private readonly int _repeats;
    private readonly Metric _metric;

    /// <summary>The folds at which the legs after the current one end.</summary>
    private readonly Queue<int> _laterEnds;

    /// <summary>For each candidate, its folds. They are let go once the candidate is finished.</summary>
    private readonly ScoreAccumulator?[] _pending;
    private readonly CandidateScore?[] _finished;
    private readonly int[] _doneByFold;

    /// <summary>The candidates that run in the current leg, whose folds are from the first to before the end.</summary>
    private int[] _running;
    private int _firstFold;
    private int _endFold;

    public CandidateRound(Candidate[] candidates, int number, int folds, int repeats, Metric metric, bool race)
    {
        _candidates = candidates;
        _number = number;
        _folds = folds;
        _repeats = repeats;
        _metric = metric;
        _laterEnds = new(race ? Race.LegEnds(folds) : [folds]);
        _pending = new ScoreAccumulator?[candidates.Length];
        _finished = new CandidateScore?[candidates.Length];
        _doneByFold = new int[folds];
        _running = [.. Enumerable.Range(0, candidates.Length)];
        _endFold = _laterEnds.Dequeue();
    }

    /// <summary>The cells of the current leg.</summary>
    public int CellCount => (_endFold - _firstFold) * _running.Length;

    /// <summary>The leading folds that every running candidate has done.</summary>
    public int FoldsDone =>
        _firstFold + _doneByFold.Skip(_firstFold).TakeWhile(done => done == _running.Length).Count();

    /// <summary>Every candidate's score, once the last leg has ended.</summary>
    public IEnumerable<CandidateScore> Scores => _finished.Select(score => score!);

    public (int Fold, Candidate Candidate) CellAt(int index) =>
        (_firstFold + (index / _running.Length), _candidates[_running[index % _running.Length]]);

    public void Record(int index, CellResult result)
    {
        var fold = _firstFold + (index / _running.Length);
        var candidate = _running[index % _running.Length];
        var accumulator = _pending[candidate] ??= new ScoreAccumulator(_folds, _metric, _repeats);
        accumulator.Record(fold, result);
        _doneByFold[fold]++;
        if (accumulator.IsComplete)
        {
            Finish(candidate, accumulator.Score(_candidates[candidate], _number));
        }
    }

    /// <summary>The scores on the leading folds, of the candidates that have any yet.</summary>
    public IEnumerable<CandidateScore> ScoresOn(int folds) => _pending
        .Select((accumulator, i) => accumulator?.SoFar(_candidates[i], _number, folds) ?? _finished[i])
        .OfType<CandidateScore>();

    /// <summary>Ends a leg whose cells are all recorded, and begins the next. False if the round is over.</summary>
    public bool TryBeginNextLeg()
    {
        if (!_laterEnds.TryDequeue(out var nextEnd))
        {
            return false;
        }

        var standings = Array.ConvertAll(_running, i => _pending[i]!.Standing(_candidates[i], _number, _endFold));
        var survivors = Race.Survivors(standings, _metric);
        foreach (var (candidate, standing) in _running.Zip(standings))
        {
            if (!survivors.Contains(standing.Candidate))
            {
                Finish(candidate, standing with { Score = null, Dropped = standing.Failure is null });
            }
        }

        _running = Array.FindAll(_running, candidate => _finished[candidate] is null);
        _firstFold = _endFold;
        _endFold = nextEnd;
        return _running.Length > 0;
    }

    private void Finish(int candidate, CandidateScore score)
    {
        _finished[candidate] = score;
        _pending[candidate] = null;
    }
}
