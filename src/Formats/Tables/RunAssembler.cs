using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Tables;

/// <summary>Turns the filled streams of a table into assets, with their names, lives, attributes and dates.</summary>
internal sealed class RunAssembler(TableScan scan, TimeGrid grid, ReadContext context)
{
    /// <summary>True when logs cut the machines into runs.</summary>
    public required bool HasLogs { get; init; }

    /// <summary>The machines whose age at their first row is known without a log.</summary>
    public required HashSet<Machine> KnownAges { get; init; }

    /// <summary>The columns of text that are attributes, by name.</summary>
    public required Dictionary<string, FieldProfile> Categories { get; init; }

    /// <summary>Fills a fleet that has no assets yet.</summary>
    /// <param name="fleet">The fleet.</param>
    /// <param name="streams">Each machine's runs, in the order of time.</param>
    public Fleet Assemble(Fleet fleet, List<GriddedStream> streams)
    {
        var kept = new List<(Asset Asset, GriddedStream Stream, Run Run)>();
        var unwatched = new List<RunSpan>();
        foreach (var runs in streams.GroupBy(stream => (stream.Run.Machine, stream.Run.Part)))
        {
            var number = 0;
            foreach (var stream in runs)
            {
                var span = stream.Run;
                var asset = stream.Finish(span.Name);
                asset = span.Part is null ? asset : asset with { Part = span.Part, Group = span.Machine.Name };
                var isCurrent = context.Options.CurrentRunsOnly && double.IsPositiveInfinity(span.Until);
                if (HasLogs && asset.FrameCount == 0 && !isCurrent)
                {
                    unwatched.Add(span);
                    continue;
                }

                var isAgeKnown = !span.HasUnknownAge && (span.Origin is not null || KnownAges.Contains(span.Machine));
                var run = new Run(span.Name, ++number, span.End ?? RunEnd.EndOfData, isAgeKnown);
                if (isCurrent || !context.Options.CurrentRunsOnly)
                {
                    kept.Add((Complete(asset, stream, run, fleet.Size), stream, run));
                }
            }
        }

        NoteUnwatched(unwatched);
        NoteUnknownAges([.. kept.Select(entry => entry.Run)]);
        var spans = kept.ConvertAll(entry => entry.Stream.Run);
        var secondsPerUnit = grid.Step * grid.Scale / grid.Timeline.Interval;
        return fleet with
        {
            Assets = kept.ConvertAll(entry => entry.Asset),
            Frames = kept.Select(entry => entry.Stream.LastRow).DefaultIfEmpty().Max(),
            LastRows = kept.ConvertAll(entry => entry.Stream.LastRow),
            LastRowAges = spans.ConvertAll(span => grid.AgeAt(span.LastSeen, span)),
            Runs = HasLogs ? kept.ConvertAll(entry => entry.Run) : null,
            NumberedStarts = !scan.AreDates && scan.Rows.Tables[0].Meter < 0 && (HasLogs || grid.FromFirstRow)
                ? spans.ConvertAll(span => (span.LastSeen / secondsPerUnit) - grid.AgeAt(span.LastSeen, span))
                : null,
            Calendar = scan.AreDates && context.DateStyle is { } style
                ? new AssetCalendar(spans.ConvertAll(grid.OriginOf), secondsPerUnit, style.OffsetAt)
                {
                    IsZoneGuessed = style.Zone is not null && context.Options.TimeZone is null,
                }
                : null,
        };
    }

    private Asset Complete(Asset asset, GriddedStream stream, Run run, FrameSize size)
    {
        var span = stream.Run;
        if (asset.FrameCount == 0 && (context.Training is not null || context.Options.CurrentRunsOnly))
        {
            // One frame without readings gives a model the asset's age, which is all that it then has.
            asset = asset.WithFrames(
                new[] { Math.Max(stream.LastRow, 1) }, Enumerable.Repeat(double.NaN, size.Length).ToArray());
        }

        var attributes = Categories.Where(category => category.Value.ByMachine.ContainsKey(span.Machine))
            .ToDictionary(
                category => category.Key, category => AttributeValue.Of(category.Value.ByMachine[span.Machine]));
        asset = attributes.Count > 0 ? asset with { Attributes = attributes } : asset;
        if (span.End is null || context.Options.CurrentRunsOnly)
        {
            return asset;
        }

        // A run that is shorter than one step still lasts until its one frame.
        var life = double.IsFinite(span.Until) ? grid.AgeAt(span.Until, span) : grid.Timeline.TimeOf(stream.LastRow);
        life = Math.Max(life, grid.Timeline.TimeOf(1));
        return asset with
        {
            Name = HasLogs ? $"{run.Machine}#{run.Number}" : run.Machine,
            Life = life > 0 ? life : grid.Timeline.Interval / 2,
            Failed = span.End == RunEnd.Failure,
            Group = HasLogs ? span.Machine.Name : null,
            Mode = span.Part is null ? span.Mode : null,
        };
    }

    private void NoteUnwatched(List<RunSpan> spans)
    {
        foreach (var ended in spans.GroupBy(span => span.End).Where(_ => !context.Options.CurrentRunsOnly))
        {
            // A machine that was renewed at its last reading has lost nothing.
            var names = ended.Where(span => span.End != RunEnd.EndOfData || double.IsInfinity(span.After))
                .Select(span => span.End == RunEnd.EndOfData ? span.Name : $"{span.Name} at {Shown(span.Until)}")
                .ToList();
            if (names.Count > 0)
            {
                context.Notices.Add(ended.Key == RunEnd.EndOfData
                    ? $"Left out {Words.Count(names.Count, "machine")} with no readings: {Words.Some(names)}."
                    : $"Left out {Words.Count(names.Count, Names.Of(ended.Key!.Value))} with no reading since the " +
                      $"machine's previous event: {Words.Some(names)}.");
            }
        }
    }

    private string Shown(double time) => scan.AreDates
        ? Dates.Format(time + (context.DateStyle?.OffsetAt?.Invoke(time).TotalSeconds ?? 0))
        : Words.Number(time);

    private void NoteUnknownAges(List<Run> runs)
    {
        var unknown = runs.FindAll(run => !run.AgeIsKnown);
        if (unknown.Count > 0 && (HasLogs || unknown.Count < runs.Count))
        {
            var finding =
                $"The age is unknown for {Words.Count(unknown.Count, "run")} that began before the data did, and " +
                $"counts from the first reading: {Words.Some(unknown.Select(run => run.Machine))}.";
            var advice =
                $"Earlier {ReadKeys.Replacements}, or a column installed in {ReadKeys.Attributes}, would give it.";
            if (context.Options.CurrentRunsOnly)
            {
                context.Warn(finding, advice);
            }
            else
            {
                context.Notices.Add($"{finding} {advice}");
            }
        }
    }
}
