using GridCV.Engine.Numerics;

namespace GridCV.Engine.Scoring;

/// <summary>A time of failure; or, if there was no failure, a time that is known to have been survived.</summary>
internal readonly record struct Observation(double Time, bool Failed);

/// <summary>
/// The Kaplan-Meier estimates of the time to failure and of the time to censoring. At equal times failures come first.
/// </summary>
internal sealed class KaplanMeier
{
    private readonly double[] _times;

    /// <summary>The chance of not having failed, before each observation and after the last.</summary>
    private readonly double[] _surviving;

    /// <summary>The chance of not having been censored, likewise.</summary>
    private readonly double[] _uncensored;

    public KaplanMeier(IEnumerable<Observation> observations)
    {
        var sorted = observations.OrderBy(one => one.Time).ThenBy(one => !one.Failed).ToArray();
        _times = Array.ConvertAll(sorted, one => one.Time);
        _surviving = new double[sorted.Length + 1];
        _uncensored = new double[sorted.Length + 1];
        _surviving[0] = 1;
        _uncensored[0] = 1;
        for (var i = 0; i < sorted.Length; i++)
        {
            var remaining = 1 - (1.0 / (sorted.Length - i));
            _surviving[i + 1] = _surviving[i] * (sorted[i].Failed ? remaining : 1);
            _uncensored[i + 1] = _uncensored[i] * (sorted[i].Failed ? 1 : remaining);
        }
    }

    /// <summary>The estimated share that has failed by the last observation.</summary>
    public double TotalFailed => 1 - _surviving[^1];

    /// <summary>The estimated share that has failed by a time, or null if the observations end too soon.</summary>
    public double? FailedBy(double time) =>
        AtRisk(time) > 0 || _surviving[^1] == 0 ? 1 - _surviving[CountBelow(Math.BitIncrement(time))] : null;

    /// <summary>How many observations last at least until a time.</summary>
    public int AtRisk(double time) => _times.Length - CountBelow(time);

    /// <summary>
    /// The inverse probability of censoring weight of an outcome that became known at a time. An outcome that could
    /// be observed also stands for the like ones that were censored before it.
    /// </summary>
    public double WeightAt(double time) => 1 / _uncensored[CountBelow(time)];

    private int CountBelow(double time) => Sorted.CountBelow(_times, time);
}
