using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Auditing;

/// <summary>
/// Finds a long stretch in which the machines were read but the log has no failure. New machines rightly have none for
/// a while, so the test compares runs of equal age, as Cox's partial likelihood does.
/// </summary>
internal static class LogGaps
{
    /// <summary>A gap matters if it lasts this share of the record, and so many frames.</summary>
    private const double MinShare = 0.05, MinFrames = 5;

    /// <summary>The chance that any gap of a complete log is reported.</summary>
    private const double Chance = 0.002;

    /// <summary>A run with under this share of its usual readings in the gap may have stood still.</summary>
    private const double MinReadShare = 0.5;

    public static IEnumerable<Caution> In(Fleet fleet)
    {
        if (fleet.Runs is null || fleet is { Calendar: null, NumberedStarts: null })
        {
            return [];
        }

        var runs = fleet.Assets.Index().Where(run => run.Item is { Life: not null, FrameCount: > 0 })
            .Select(run => new PlacedRun(run.Item, fleet.StartOf(run.Index), fleet.Timeline)).ToList();
        var first = runs.Min(run => run.Start + run.Spell.Entry);
        var last = runs.Max(run => run.Start + run.Spell.Life);
        double[] times =
            [first, .. runs.Where(run => run.Spell.Failed).Select(run => run.Start + run.Spell.Life).Order(), last];
        var shortest = Math.Max(MinShare * (last - first), MinFrames * fleet.Timeline.Interval);
        List<(double From, double To)> gaps =
            [.. times.Zip(times.Skip(1)).Where(gap => gap.Second - gap.First >= shortest)];
        var limit = Math.Log(Chance / times.Length);
        var ends = gaps.FindAll(gap => gap.From == first || gap.To == last);

        // There is only one first gap and one last, so those need no allowance for being the longest of many.
        var found = gaps.FindAll(gap => LogChanceOfNone(runs, [gap]) < (ends.Contains(gap) ? Math.Log(Chance) : limit));

        // In a log that both begins late and ends early, each gap hides the other.
        found = found.Count == 0 && ends.Count == 2 && LogChanceOfNone(runs, ends) < limit ? ends : found;
        return found.Select(gap => Describe(fleet, gap, isFirst: gap.From == first, isLast: gap.To == last));
    }

    /// <summary>The chance that each failure befell a run outside the gap, and not one of its age inside.</summary>
    private static double LogChanceOfNone(List<PlacedRun> runs, List<(double From, double To)> gaps)
    {
        var all = Spell.AtRisk(runs.ConvertAll(run => run.Spell));
        var parts = runs.SelectMany(_ => gaps, (run, gap) => (Run: run, Inside: run.Between(gap.From, gap.To)))
            .Where(part => part.Inside.Life > part.Inside.Entry).ToList();
        var inside = Spell.AtRisk(parts.ConvertAll(part => part.Inside));
        var read = Spell.AtRisk([.. parts.Where(part => part.Run.WasReadIn(part.Inside)).Select(part => part.Inside)]);
        return runs.Where(run => run.Spell.Failed).Select(run => run.Spell.Life).Sum(age =>
        {
            var outside = Math.Max(1.0, all(age) - inside(age));
            return Math.Log(outside / (outside + read(age)));
        });
    }

    private static Caution Describe(Fleet fleet, (double From, double To) gap, bool isFirst, bool isLast)
    {
        var from = fleet.DescribeTime(gap.From);
        var to = fleet.DescribeTime(gap.To);
        var remedy = isFirst ? $"If the log begins late, give its first day with {ReadKeys.LogFrom}."
            : isLast ? $"If the log ends early, give its last day with {ReadKeys.LogTo}."
            : $"Complete the log, or use one side of the gap with {ReadKeys.LogFrom} or {ReadKeys.LogTo}.";
        return new Caution(
            $"The log has no failure from {from} to {to}, {fleet.DescribeLength(gap.To - gap.From)} in which many "
            + "would be expected.",
            $"Lives that span that time may be several lives joined into one. {remedy}");
    }

    private sealed record PlacedRun(Asset Asset, double Start, Timeline Timeline)
    {
        public Spell Spell { get; } =
            new(Timeline.TimeOf(Asset.FrameNumbers.Span[0] - 1), Asset.Life!.Value, Asset.Failed);

        /// <summary>Its ages strictly between two times.</summary>
        public Spell Between(double from, double to) => new(
            Math.Max(Spell.Entry, from - Start),
            Math.Min(Spell.Life, to - Start - (1e-3 * Timeline.Interval)),
            Failed: false);

        public bool WasReadIn(Spell part)
        {
            var frames = Asset.CountUpTo(Timeline.FrameAt(part.Life)) - Asset.CountUpTo(Timeline.FrameAt(part.Entry));
            var usual = Asset.FrameCount / (Spell.Life - Spell.Entry);
            return frames + 1 >= MinReadShare * usual * (part.Life - part.Entry);
        }
    }
}
