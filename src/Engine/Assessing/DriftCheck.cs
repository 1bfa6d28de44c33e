using GridCV.Engine.Data;
using MathNet.Numerics.Distributions;

namespace GridCV.Engine.Assessing;

/// <summary>The time for which one recorded forecast of one asset was the newest.</summary>
/// <param name="Record">The position of its record.</param>
/// <param name="Hazard">The cumulative hazard that it gave to that time, which is the failures to expect in it.</param>
/// <param name="Failed">Whether the asset failed in it.</param>
/// <param name="WasAtRisk">Whether the forecast had shown a risk that a person would notice.</param>
internal readonly record struct Exposure(int Record, double Hazard, bool Failed, bool WasAtRisk);

/// <summary>
/// Asks whether a model's forecasts still come true. The exposures do not overlap, so under right forecasts the
/// failures are a Poisson count of their hazards.
/// </summary>
internal static class DriftCheck
{
    /// <summary>It is asked every night, in several ways, so each test must seldom be passed by chance.</summary>
    private const double MaxChance = 0.0005;

    /// <summary>A large fleet shows any small error, so one counts at a factor of two, on many failures.</summary>
    private const double MinRatio = 2, MinShare = 0.2;

    /// <summary>A change shows first in the latest part of the record.</summary>
    private static readonly double[] LatestShares = [1, 0.33, 0.1];

    /// <summary>Missed failures and false alarms would cancel in one count, so each has its own.</summary>
    private static readonly bool[] Strata = [false, true];

    public static Caution? Of(IReadOnlyList<Exposure> exposures, int records) => (
        from share in LatestShares
        let count = (int)Math.Ceiling(share * records)
        let latest = exposures.Where(one => one.Record >= records - count).ToList()
        from wasAtRisk in Strata
        let finding = FindingIn(latest, wasAtRisk)
        where finding is not null
        select new Caution(
            "The model has gone off.",
            $"Over the last {count:N0} recorded forecasts, {finding}. Check the sensors and the logs. If the machines "
            + "or their use have changed, retrain on the data since then.")).FirstOrDefault();

    private static string? FindingIn(List<Exposure> exposures, bool wasAtRisk)
    {
        var own = exposures.FindAll(one => one.WasAtRisk == wasAtRisk);
        var expected = Math.Max(1e-9, own.Sum(one => one.Hazard));
        var observed = own.Count(one => one.Failed);
        var all = Math.Max(exposures.Count(one => one.Failed), exposures.Sum(one => one.Hazard));
        var chance = observed > expected ? 1 - Poisson.CDF(expected, observed - 1) : Poisson.CDF(expected, observed);
        var isLarge = Math.Max(observed, expected) > MinRatio * Math.Min(observed, expected)
            && Math.Abs(observed - expected) > Math.Max(2, MinShare * all);
        return chance < MaxChance && isLarge
            ? $"{observed:N0} of the assets that showed {(wasAtRisk ? "a" : "little")} risk failed, where "
                + $"{expected:F1} were expected to"
            : null;
    }
}
