using GridCV.Formats.Auditing;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;

namespace GridCV.Formats.Tables;

/// <summary>The end of a run, at a time on its machine's clock.</summary>
/// <param name="Time">The time.</param>
/// <param name="Failures">How many of the logged events that it stands for were failures.</param>
/// <param name="Events">How many it stands for.</param>
internal readonly record struct RunEvent(double Time, int Failures, int Events = 1)
{
    /// <summary>True after the end of follow-up, where it counts only as part of an earlier event.</summary>
    public bool IsLate { get; init; }

    /// <summary>The mode of the first of its failures that has one.</summary>
    public string? Mode { get; init; }
}

/// <summary>Makes one event of those that a machine has at one time, or close together.</summary>
internal static class EventMerger
{
    private const int MinLate = 4;

    /// <summary>Each machine's events, merged and in the order of time.</summary>
    /// <param name="machines">Each machine's events.</param>
    /// <param name="perUnit">How long a unit of the ages is on the machines' clock.</param>
    /// <param name="context">The read.</param>
    public static List<List<RunEvent>> Merge(List<List<RunEvent>> machines, double perUnit, ReadContext context)
    {
        var distinct = machines.ConvertAll(events => Within(events, 0));
        if ((context.Options.MergeWithin ?? DelayOfFailures(distinct, perUnit, context)) is not { } span)
        {
            return distinct;
        }

        var merged = distinct.ConvertAll(events => Within(events, span * perUnit * (1 + 1e-9)));
        context.SaveSetting(MetadataKeys.MergeWithin, Words.Number(span));
        if (distinct.Sum(events => events.Count) - merged.Sum(events => events.Count) is > 0 and var fewer)
        {
            context.Notices.Add(
                $"{ReadKeys.MergeWithin} {Words.Number(span)} joins {Words.Count(fewer, "event")} to the one before.");
        }

        return merged;
    }

    private static List<RunEvent> Within(List<RunEvent> events, double span)
    {
        var merged = new List<RunEvent>();
        var previous = double.NaN;
        foreach (var one in events.OrderBy(one => one.Time))
        {
            if (one.Time - previous <= span)
            {
                var first = merged[^1];
                merged[^1] = first with
                {
                    Failures = first.Failures + one.Failures,
                    Events = first.Events + one.Events,
                    Mode = first.Mode ?? one.Mode,
                };
            }
            else
            {
                merged.Add(one);
            }

            previous = one.Time;
        }

        return merged;
    }

    /// <summary>
    /// If most failures come just after a replacement, they were booked after their repair. Fewer could be real
    /// failures of a new part, and are left for the audit to warn of.
    /// </summary>
    private static double? DelayOfFailures(List<List<RunEvent>> machines, double perUnit, ReadContext context)
    {
        var pairs = machines.SelectMany(events => events.Zip(events.Skip(1)))
            .Select(pair => (pair.First, pair.Second, Gap: (pair.Second.Time - pair.First.Time) / perUnit))
            .Where(pair => double.IsFinite(pair.Gap)).ToList();
        var limit = context.Options.CurrentRunsOnly ? null : ShortRuns.LimitOf(pairs.Select(pair => pair.Gap));
        var late = pairs.Count(pair => pair is { First.Failures: 0, Second.Failures: > 0 } && pair.Gap <= limit);
        var failures = machines.Sum(events => events.Count(one => one.Failures > 0));
        if (late < MinLate || 2 * late < failures)
        {
            return null;
        }

        var delay = ShortRuns.RoundedUp(limit!.Value);
        context.Warn(
            $"{late} of {failures} failures are logged just after a replacement, and are taken to be its cause.",
            $"Each now counts at the time of its replacement, as under {ReadKeys.MergeWithin} {Words.Number(delay)}. "
            + $"If the new parts really failed, give {ReadKeys.MergeWithin} 0.");
        return delay;
    }
}
