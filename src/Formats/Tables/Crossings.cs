using GridCV.Engine.Numerics;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Tables;

/// <summary>One reading of a condition's column, and whether the condition holds for it.</summary>
internal readonly record struct Reading(double Time, double Value, bool Holds)
{
    /// <summary>For a column of text, its word.</summary>
    public string? Word { get; init; }
}

/// <summary>Finds the reading at which each machine fails, so that one wrong reading does not decide a life.</summary>
internal static class Crossings
{
    private const int MaxGlitch = 3;

    /// <summary>A leap is this many times a machine's usual step from one reading to the next.</summary>
    private const double Leap = 8;

    /// <summary>
    /// The position of each machine's failure. A glitch leaps over the limit and back. It is passed over if other
    /// readings show that failures come gradually; if none do, the leaps may be the failures.
    /// </summary>
    public static Dictionary<Machine, int> OfLimit(
        Dictionary<Machine, Reading[]> series, string condition, ReadContext context)
    {
        var streaks = series.SelectMany(one => StreaksOf(one.Key, one.Value)).ToList();
        var firstReal = streaks.Where(streak => !streak.IsGlitch).DistinctBy(streak => streak.Machine).ToList();
        var first = streaks.DistinctBy(streak => streak.Machine).ToList();
        var gradual = firstReal.Count(streak => !streak.LeapsIn);
        var glitches = first.FindAll(streak => streak.IsGlitch);
        var isMended = gradual > 0 || context.Options.CurrentRunsOnly;
        if (glitches.Count > 0 && isMended)
        {
            context.Notices.Add(
                $"{ReadKeys.FailWhen} {condition} held only for a moment, in a leap that is taken for a wrong " +
                $"reading, in {Describe(glitches)}.");
        }

        var failures = isMended ? firstReal : first;
        var doubtful =
            failures.FindAll(streak => streak.IsGlitch || (streak.IsLastLeap && 2 * gradual > failures.Count));
        if (doubtful.Count > 0)
        {
            context.Warn(
                $"The failure of {Words.Count(doubtful.Count, "asset")} rests on a sudden reading that no later " +
                "one confirms.",
                $"{ReadKeys.FailWhen} {condition} holds in {Describe(doubtful)}. If that value means no reading, " +
                $"name it in {ReadKeys.MissingValues}.");
        }

        return failures.ToDictionary(streak => streak.Machine, streak => streak.Start);
    }

    /// <summary>The position of each machine's first reading that has the flag.</summary>
    public static Dictionary<Machine, int> OfFlag(
        Dictionary<Machine, Reading[]> series, string condition, ReadContext context)
    {
        var first = series.Select(one => (Machine: one.Key, Row: Array.FindIndex(one.Value, reading => reading.Holds)))
            .Where(one => one.Row >= 0).ToDictionary();

        // A machine that runs on for long was not ended by that failure, or the flag was wrong.
        var runOn = first.Where(one =>
                series[one.Key].Skip(one.Value).Count(reading => !reading.Holds) > Math.Max(MaxGlitch, one.Value / 4))
            .Select(one => one.Key.Name).ToList();
        if (runOn.Count > 0)
        {
            context.Warn(
                $"{Words.Count(runOn.Count, "asset")} ran on for long after {ReadKeys.FailWhen} {condition} held.",
                $"Those rows are left out, for {Words.Some(runOn)}. Correct the flag if it is wrong. If the machines " +
                $"were repaired, give the failures as a log, with {ReadKeys.Failures}.");
        }

        // Another code of failure is rare, and ends the rows of the machines that have it.
        static (double, string?) CodeOf(Reading reading) => (reading.Value, reading.Word);
        var rows = series.Values.SelectMany(readings => readings).CountBy(CodeOf).ToDictionary();
        var others = series.Where(one => !first.ContainsKey(one.Key)).CountBy(one => CodeOf(one.Value[^1]))
            .Where(code => rows[code.Key] <= MaxGlitch * code.Value && 2 * rows[code.Key] < rows.Values.Max())
            .Select(code => $"{code.Key.Item2 ?? Words.Number(code.Key.Item1)}").ToList();
        if (others.Count > 0)
        {
            context.Warn(
                $"The column of {ReadKeys.FailWhen} {condition} also holds {Words.Some(others)}, on the last rows of " +
                "assets that count as still running.",
                $"If that is a failure too, list it: {ReadKeys.FailWhen} {condition},{others[0]}.");
        }

        return first;
    }

    /// <summary>Each stretch of a machine's readings in which the condition holds.</summary>
    private static IEnumerable<Streak> StreaksOf(Machine machine, Reading[] readings)
    {
        var steps = readings.Zip(readings.Skip(1), (one, next) => Math.Abs(next.Value - one.Value)).ToList();
        for (var start = 0; start < readings.Length; start++)
        {
            if (!readings[start].Holds)
            {
                continue;
            }

            var end = Array.FindIndex(readings, start, reading => !reading.Holds) is >= 0 and var found
                ? found
                : readings.Length;

            // Wear speeds up, so the steps nearby are the ones to compare with.
            var near = steps[Math.Max(0, start - 11)..Math.Min(steps.Count, end + 10)].FindAll(step => step > 0);
            var leap = near.Count < 4 ? double.PositiveInfinity : Leap * Quantiles.Median(near);
            var leapsIn = start == 0 || steps[start - 1] > leap;
            var isBrief = end - start <= MaxGlitch && leapsIn;
            yield return new Streak(machine, start, readings[start].Value)
            {
                LeapsIn = leapsIn,
                IsGlitch = isBrief && end < readings.Length && steps[end - 1] > leap,
                IsLastLeap = leapsIn && start > 0 && start == readings.Length - 1,
            };
            start = end;
        }
    }

    private static string Describe(List<Streak> streaks) => Words.Some(streaks.Select(
        streak => $"{streak.Machine.Name} (reading {streak.Start + 1}, {Words.Number(streak.Value)})"));

    private sealed record Streak(Machine Machine, int Start, double Value)
    {
        public bool LeapsIn { get; init; }

        public bool IsGlitch { get; init; }

        public bool IsLastLeap { get; init; }
    }
}
