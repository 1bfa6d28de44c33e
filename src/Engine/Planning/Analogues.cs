using GridCV.Engine.Laws;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Planning;

/// <summary>
/// Draws what becomes of an asset under a policy, from what became of training assets that once had a like forecast.
/// Today's curve alone cannot say that, since later readings will decide when the asset is replaced.
/// </summary>
internal sealed class Analogues
{
    private const int MinNeighbours = 5;

    private readonly PolicyChoice _choice;
    private readonly Policy _policy;
    private readonly bool _goesByAge;

    /// <summary>Every forecast of every training asset, in the order of their states.</summary>
    private readonly (int Life, LifeCurve Curve)[] _points;
    private readonly double[] _states;
    private readonly Cycle?[] _outcomes;

    /// <summary>The training assets that were watched from new, and their cycles.</summary>
    private readonly (int Life, Cycle Cycle)[] _fromNew;

    private readonly double[] _pointWeights;
    private readonly double[] _newWeights;

    /// <summary>The chance that a replacement comes too late after all, though its analogue's did not.</summary>
    private double _missed;

    public Analogues(PolicyChoice choice)
    {
        // A fixed age is applied by the caller, to the asset's own age.
        _choice = choice;
        _goesByAge = choice.Basis != PlanBasis.Forecast;
        _policy = _goesByAge ? FixedAge.Never : choice.For(choice.Costs);
        _points = [.. choice.Lives.SelectMany((life, i) => life.Forecasts.Select(curve => (i, curve)))];
        _states = Array.ConvertAll(_points, point => StateOf(point.Curve, point.Curve.Age));
        Array.Sort(_states, _points);
        _outcomes = new Cycle?[_points.Length];

        var byEntry = choice.Lives.Index().OrderBy(life => life.Item.Spell.Entry).ToList();
        var latest = byEntry[Math.Min(byEntry.Count - 1, Math.Max(MinNeighbours, byEntry.Count / 4))].Item.Spell.Entry;
        _fromNew = [.. byEntry.TakeWhile(life => life.Item.Spell.Entry <= latest)
            .Select(life => (life.Index, _policy.Replay(life.Item, choice.Costs, choice.ReplayedVisits)))];
        _pointWeights = new double[_points.Length + 1];
        _newWeights = new double[_fromNew.Length + 1];
    }

    /// <summary>What assets are compared by: the median time left, or the age if the policy goes by that.</summary>
    public double StateOf(LifeCurve curve, double age) => _goesByAge ? age : curve.Quantile(0.5) - age;

    /// <summary>
    /// Weights the training assets anew, by the Bayesian bootstrap. All assets of one simulated future then share the
    /// error that comes from having so few.
    /// </summary>
    public void Resample(SeededRandom random)
    {
        var weights = Array.ConvertAll(_choice.Lives, life => -life.Weight * Math.Log(1 - random.NextDouble()));

        // Half a failure, by Jeffreys' prior: a policy that has missed none of so few may still miss one.
        _missed = Math.Pow(random.NextNormal(), 2) / 2 / _choice.Lives.Length;
        for (var i = 0; i < _points.Length; i++)
        {
            _pointWeights[i + 1] = _pointWeights[i] + weights[_points[i].Life];
        }

        for (var i = 0; i < _fromNew.Length; i++)
        {
            _newWeights[i + 1] = _newWeights[i] + weights[_fromNew[i].Life];
        }
    }

    /// <summary>The time until a cycle ends, and how. It is censored if that is later than a limit.</summary>
    /// <param name="state">The asset's state. Null for a new asset.</param>
    /// <param name="limit">The time past which the end does not matter.</param>
    /// <param name="random">The source of the draws.</param>
    public (double Time, CycleEnd End) Draw(double? state, double limit, SeededRandom random)
    {
        const int MaxSteps = 2000;
        var age = state ?? 0;
        var time = 0.0;
        while (time <= limit)
        {
            // Where an analogue's record ends, another that was in its last state takes over.
            var (life, start, cycle) = state is { } known ? Like(known, random) : New(random);
            time += Math.Max(cycle.Length - start, limit / MaxSteps);
            if (cycle.End != CycleEnd.Censored)
            {
                return (time, random.NextDouble() < _missed ? CycleEnd.Failure : cycle.End);
            }

            state = _goesByAge ? age + time
                : _choice.Lives[life].Forecasts is [.., var last] ? StateOf(last, cycle.Length)
                : null;
        }

        return (time, CycleEnd.Censored);
    }

    private static int Pick(double[] totals, int from, int to, SeededRandom random)
    {
        var target = totals[from] + (random.NextDouble() * (totals[to] - totals[from]));
        return Math.Clamp(Sorted.CountBelow(totals, target) - 1, from, to - 1);
    }

    private (int Life, double Start, Cycle Cycle) New(SeededRandom random)
    {
        var (life, cycle) = _fromNew[Pick(_newWeights, 0, _fromNew.Length, random)];
        return (life, 0, cycle);
    }

    /// <summary>The neighbours lie evenly on both sides of the state, and take in all ties.</summary>
    private (int Life, double Start, Cycle Cycle) Like(double state, SeededRandom random)
    {
        var middle = Sorted.CountBelow(_states, state);
        var wanted = _goesByAge ? 0 : _choice.Lives.Length / 4;
        var reach = Math.Max(MinNeighbours, Math.Min(wanted, Math.Min(middle, _states.Length - middle)));
        var from = Sorted.CountBelow(_states, _states[Math.Max(0, middle - reach)]);
        var to = Sorted.CountBelow(_states, Math.BitIncrement(_states[Math.Min(_states.Length, middle + reach) - 1]));
        var point = Pick(_pointWeights, from, to, random);
        var (life, curve) = _points[point];
        return (life, curve.Age, _outcomes[point]
            ??= _policy.Replay(_choice.Lives[life], _choice.Costs, _choice.ReplayedVisits, curve.Age));
    }
}
