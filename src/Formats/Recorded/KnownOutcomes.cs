using System.Globalization;
using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Engine.Scoring;
using GridCV.Formats.Auditing;
using GridCV.Formats.Clocks;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Lives;
using GridCV.Formats.Messages;
using GridCV.Formats.Reading;
using GridCV.Formats.Records;
using GridCV.Formats.Sheets;
using GridCV.Formats.Tables;

namespace GridCV.Formats.Recorded;

/// <summary>
/// When each machine's runs ended, on the fleet's clock and in the unit of the ages. A run that is still going on ends
/// where its record does.
/// </summary>
internal sealed class KnownOutcomes(Dictionary<string, List<Observation>> ends)
{
    /// <summary>From readings that were read with their lives.</summary>
    public static KnownOutcomes Of(Fleet fleet) => new(fleet.Assets.Index()
        .GroupBy(one => fleet.Runs?[one.Index].Machine ?? one.Item.Name, one =>
            new Observation(fleet.StartOf(one.Index) + one.Item.Life!.Value, one.Item.Failed))
        .ToDictionary(machine => machine.Key, machine => machine.OrderBy(end => end.Time).ToList()));

    /// <summary>From the logs or a table of lives alone.</summary>
    /// <param name="newest">The last recorded forecast of each asset.</param>
    /// <param name="lives">The table of lives, if the options name no logs.</param>
    /// <param name="options">The options, with the model's settings.</param>
    /// <param name="cancellationToken">Stops the read.</param>
    public static (KnownOutcomes Outcomes, List<string> Notices, List<Caution> Cautions) Read(
        IReadOnlyList<RecordedRow> newest, string? lives, ReadOptions options, CancellationToken cancellationToken)
    {
        var hasLogs = (options.Failures ?? options.Replacements) is not null;
        if (options.FailWhen is not null || lives == DatasetReader.LastFrame || (lives is null && !hasLogs))
        {
            throw new InputException(
                $"Say what happened: with {ReadKeys.Failures}, with a table as {ReadKeys.Lives}, or with DATA and "
                + $"{ReadKeys.FailWhen}.");
        }

        using var files = new InputFiles(FileFormats.All, new ReadMonitor(null, cancellationToken), options.Exports);
        var context = new ReadContext(options, files);
        var table = lives is null ? null : context.Open(lives);
        LivesSources.Check(options, lives, table);

        // The logs' times are taken as the readings' were: in the model's zone, or else at the forecasts' offset.
        var zone = options.TimeZone is { } name ? Zone.Named(name) : null;
        Func<double, TimeSpan>? offsetAt = zone is not null ? zone.OffsetAt
            : newest[0].Record.Present is { Length: > RecordedRow.LocalDateLength } date
                ? _ => DateTimeOffset.Parse(date, CultureInfo.InvariantCulture).Offset
                : null;
        context.DateStyle = newest[0].Record.Present is null ? null : new DateStyle(null, zone?.Name, offsetAt);
        var ends = table is null ? FromLogs(newest, context) : FromLives(newest, table, context);
        return (new(ends), context.Notices.ToList(), [.. context.Cautions.Select(RecordAudit.Shown)]);
    }

    /// <summary>
    /// The time from a forecast to the end of its run, and how that ended. Null if nothing has become known since, or
    /// the run had already ended.
    /// </summary>
    public Observation? After(RecordedAsset asset)
    {
        var allowance = 1e-6 * Math.Max(1, asset.Age);
        var end = ends.GetValueOrDefault(asset.Name)?.Find(one => one.Time > asset.Start + allowance);
        return end is var (time, failed) && time - asset.Time is var left && left > allowance
            ? new Observation(Math.Round(left, 6), failed)
            : null;
    }

    private static Dictionary<string, List<Observation>> FromLogs(
        IReadOnlyList<RecordedRow> newest, ReadContext context)
    {
        var record = newest.MaxBy(row => row.Record.Number)!.Record;
        var hasParts = context.Options.Renews == Renewal.Part;
        string MachineOf(RecordedAsset asset) => hasParts ? asset.Machine! : asset.Name;
        var names = new AssetNames([.. newest.Select(row => MachineOf(row.Asset)).Distinct()]);
        var modes = new ModeNames(context);
        var logged = EventLog.Open(context)
            .SelectMany(log => log.Read(names, null, asDates: record.Present is not null, modes, context))
            .ToLookup(one => names.All[one.Machine]);

        // An event without a time of day falls on that day's last frame, as it does in training.
        var step = context.Training!.Timeline.Interval;
        RunEvent Place(MachineEvent one, RecordedRow row)
        {
            var time = LogSpan.EndOf(one.When)!.Value / record.ClockPerUnit;
            var onFrame = row.Asset.Time + (step * Math.Floor(((time - row.Asset.Time) / step) - 1e-9));
            return new RunEvent(
                one.When.IsWholeDay ? Math.Max(onFrame, one.When.Time / record.ClockPerUnit) : time,
                one.End == RunEnd.Failure ? 1 : 0);
        }

        var events = EventMerger.Merge(
            [.. newest.Select(row => logged[MachineOf(row.Asset)]
                .Where(one => !hasParts || one.Mode is null || row.Asset.Name == $"{row.Asset.Machine}/{one.Mode}")
                .Select(one => Place(one, row)).ToList())],
            perUnit: 1,
            context);

        // Failures and survival are followed equally long: to the end of the logs, or else to the newest forecast.
        var present = RecordedAsset.AtPresent(newest.Select(row => row.Asset)).Time;
        var given = LogSpan.Of(present * record.ClockPerUnit, context).To / record.ClockPerUnit;
        return newest.Zip(events).ToDictionary(one => one.First.Asset.Name, one =>
        {
            var (row, own) = one;
            var isInService = row.Record.Number == record.Number;
            var followed = given ?? (record.Present is null ? double.PositiveInfinity : present);
            var survived = given ?? (isInService && record.Present is not null ? present : row.Asset.Time);
            return own.Where(end => end.Time <= followed + 1e-6)
                .Select(end => new Observation(end.Time, end.Failures > 0))
                .Append(new Observation(survived, Failed: false)).ToList();
        });
    }

    private static Dictionary<string, List<Observation>> FromLives(
        IReadOnlyList<RecordedRow> newest, InputFile file, ReadContext context)
    {
        var timeline = context.Training!.Timeline;
        var record = newest[0].Record;
        Asset AssetOf(RecordedRow row) =>
            new(row.Asset.Name, new[] { Math.Max(1, timeline.FrameAt(row.Asset.LastSeen)) }, new[] { double.NaN });
        var names = new AssetNames([.. newest.Select(row => row.Asset.Name)]);
        var fleet = new Fleet("the recorded forecasts", new(1, 1), [.. newest.Select(AssetOf)], names.All, newest.Count)
        {
            SourceTimeline = timeline,
            Unit = context.Options.TimeUnit,
            Calendar = record.Present is null
                ? null
                : new([.. newest.Select(row => row.Asset.Start * record.ClockPerUnit)], record.ClockPerUnit, null),
        };
        var (records, unit) = file.Format is ISheetFormat
            ? file.TranslateErrors(() => LivesTable.Read(file, fleet, names, context))
            : throw file.Fault("is no table. Give a table with the columns asset and life, or give DATA too.");
        var factor = LivesUnit.Reconcile(fleet, unit, file, context).Factor;
        var byAsset = records.Where(one => double.IsFinite(one.Life)).ToLookup(one => names.Find(one.Asset ?? ""));
        if (byAsset.All(alike => alike.Key < 0))
        {
            throw file.Fault($"names none of the recorded assets, which are {Words.Some(names.All)}.");
        }

        double StartOf(RecordedAsset asset) => asset.Start + (context.Options.Remaining ? asset.LastSeen : 0);

        // An asset without a row has run until its newest forecast.
        Observation EndOf(RecordedRow row, LifeRecord? life) => life is null
            ? new(row.Asset.Time, Failed: false)
            : new(StartOf(row.Asset) + (life.Life * factor), life.Failed);
        return newest.Index().ToDictionary(
            one => one.Item.Asset.Name,
            one => (List<Observation>)[EndOf(one.Item, byAsset[one.Index].FirstOrDefault())]);
    }
}
