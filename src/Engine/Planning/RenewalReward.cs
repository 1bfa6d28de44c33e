using GridCV.Engine.Numerics;

namespace GridCV.Engine.Planning;

/// <summary>The mean cycle of a policy.</summary>
/// <param name="Length">Its running time.</param>
/// <param name="Cost">Its cost.</param>
/// <param name="Failures">The chance that it ends in a failure.</param>
/// <param name="Unseen">The share of cycles that outlast the record, and whose end is extrapolated.</param>
internal readonly record struct MeanCycle(double Length, double Cost, double Failures, double Unseen)
{
    /// <summary>The long-run cost of a unit of running time, by the renewal reward theorem.</summary>
    public double Rate => Cost / Length;

    /// <summary>That rate, had all assets these costs.</summary>
    public double RateAt(Costs costs) => (costs.Replacement + (costs.Penalty * Failures)) / Length;
}

/// <summary>
/// Estimates the mean cycle from replayed ones, by the Aalen-Johansen estimator. That allows for cycles that are
/// censored, or that were watched from a later age.
/// </summary>
internal sealed class RenewalReward
{
    /// <summary>Where monitoring begins late, the first few assets must not speak for all.</summary>
    private const double MinAtRisk = 5;

    private const int Resamples = 400;

    private readonly Cycle[] _cycles;
    private readonly int[] _byEntry;
    private readonly int[] _byEnd;

    /// <param name="cycles">A cycle for each asset. One that ended before it was watched does not count.</param>
    public RenewalReward(IEnumerable<Cycle> cycles)
    {
        _cycles = [.. cycles];
        var watched = Enumerable.Range(0, _cycles.Length).Where(i => _cycles[i].Length > _cycles[i].Entry).ToList();
        _byEntry = [.. watched.OrderBy(i => _cycles[i].Entry)];
        _byEnd = [.. watched.OrderBy(i => _cycles[i].Length).ThenBy(i => _cycles[i].End)];
        Mean = MeanOf(Array.ConvertAll(_cycles, cycle => cycle.Weight));
    }

    /// <summary>Its rate is NaN when no cycle has ended.</summary>
    public MeanCycle Mean { get; }

    /// <summary>The cycles that count.</summary>
    public IEnumerable<Cycle> Cycles => _byEnd.Select(i => _cycles[i]);

    /// <summary>
    /// The rate under each draw of a Bayesian bootstrap. All policies of the same assets get the same draws, so their
    /// rates can be compared draw by draw.
    /// </summary>
    /// <param name="canFail">
    /// Adds the half failure of Jeffreys' prior, since a policy that has missed no failure yet may still miss one.
    /// </param>
    public double[] Bootstrap(bool canFail)
    {
        var random = new SeededRandom(0);
        var penalty = _cycles.Average(cycle => cycle.Costs.Penalty) / Math.Max(1, _byEnd.Length);
        var rates = new double[Resamples];
        for (var draw = 0; draw < rates.Length; draw++)
        {
            var mean = MeanOf(Array.ConvertAll(_cycles, cycle => -cycle.Weight * Math.Log(1 - random.NextDouble())));
            var prior = Math.Pow(random.NextNormal(), 2) / 2;
            rates[draw] = (mean.Cost + (canFail ? prior * penalty : 0)) / mean.Length;
        }

        return rates;
    }

    private MeanCycle MeanOf(double[] weights)
    {
        var unended = _byEnd.Sum(i => weights[i]);
        var floor = MinAtRisk * unended / _byEnd.Length;
        var mean = new MeanCycle(0, 0, 0, Unseen: 1);
        var atRisk = 0.0;
        var age = 0.0;
        var entered = 0;
        foreach (var i in _byEnd)
        {
            var cycle = _cycles[i];
            for (; entered < _byEntry.Length && _cycles[_byEntry[entered]].Entry < cycle.Length; entered++)
            {
                atRisk += weights[_byEntry[entered]];
            }

            var hazard = i == _byEnd[^1] ? 1 : Math.Min(1, weights[i] / Math.Max(atRisk, Math.Min(floor, unended)));
            var ending = cycle.End == CycleEnd.Censored ? 0 : mean.Unseen * hazard;
            mean = new MeanCycle(
                mean.Length + (mean.Unseen * (cycle.Length - age)),
                mean.Cost + (ending * cycle.Cost),
                mean.Failures + (cycle.End == CycleEnd.Failure ? ending : 0),
                mean.Unseen - ending);
            age = cycle.Length;
            atRisk -= weights[i];
            unended -= weights[i];
        }

        return mean.Unseen > 0 ? WithTail(mean, weights) : mean;
    }

    /// <summary>Past the record, cycles go on ending as they did in the later half of those that ended.</summary>
    private MeanCycle WithTail(MeanCycle mean, double[] weights)
    {
        var ended = Array.FindAll(_byEnd, i => _cycles[i].End != CycleEnd.Censored);
        var middle = ended.Length < 2 ? 0 : _cycles[ended[(ended.Length / 2) - 1]].Length;
        var from = ended is [.., var last] && _cycles[last].Length > middle ? middle : 0;
        var late = Array.FindAll(ended, i => _cycles[i].Length > from);
        var share = mean.Unseen / late.Sum(i => weights[i]);
        var time = _byEnd.Sum(i => weights[i] * Math.Max(0, _cycles[i].Length - Math.Max(from, _cycles[i].Entry)));
        return mean with
        {
            Length = mean.Length + (share * time),
            Cost = mean.Cost + (share * late.Sum(i => weights[i] * _cycles[i].Cost)),
            Failures = mean.Failures + (share * late.Sum(i => _cycles[i].End == CycleEnd.Failure ? weights[i] : 0)),
        };
    }
}
