using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Reading;

/// <summary>Checks that the options name at most one source of lives, and that the data suits it.</summary>
internal static class LivesSources
{
    public static bool AreInOptions(ReadOptions options) =>
        (options.Failures ?? options.Replacements ?? options.FailWhen) is not null;

    /// <summary>Checks what can be checked before the data is read.</summary>
    public static void Check(ReadOptions options, string? lives, InputFile? livesFile)
    {
        var log = options.Failures is not null ? ReadKeys.Failures : ReadKeys.Replacements;
        var hasLog = (options.Failures ?? options.Replacements) is not null;
        List<OptionKey> sources =
        [
            .. lives is null ? [] : new[] { ReadKeys.Lives },
            .. hasLog ? [log] : Array.Empty<OptionKey>(),
            .. options.FailWhen is null ? [] : new[] { ReadKeys.FailWhen },
        ];
        var fault = options switch
        {
            _ when sources.Count > 1 => $"{sources[0]} and {sources[1]} each give the lives. Keep one of them.",
            { Remaining: true } when livesFile is null =>
                $"{ReadKeys.Remaining} needs {ReadKeys.Lives} with a file that holds the time left after "
                    + "each last frame.",
            { EventTypes: not null, Training: null } when !hasLog =>
                $"{ReadKeys.EventTypes} picks rows of a log. Give {ReadKeys.Failures} or {ReadKeys.Replacements}.",
            { FailuresWhere.Count: > 0, Failures: null } =>
                $"{ReadKeys.FailuresWhere} picks rows of a log. Give it with {ReadKeys.Failures}.",
            { ReplacementsWhere.Count: > 0, Replacements: null } =>
                $"{ReadKeys.ReplacementsWhere} picks rows of a log. Give it with {ReadKeys.Replacements}.",
            { Renews: Renewal.Part, Training: null } and not { ModeColumn: not null, Failures: not null } =>
                $"{ReadKeys.Renews} part needs {ReadKeys.Failures}, and {ReadKeys.ModeColumn} for the column that "
                    + "names the part.",
            { Renews: { } given, Training: { } training } when given != RenewalOf(training) =>
                $"The model was trained with {ReadKeys.Renews} {Names.Of(RenewalOf(training))}. Leave that out.",
            { ModeColumn: not null, Failures: null, Training: null } when livesFile?.Format is not ISheetFormat =>
                $"{ReadKeys.ModeColumn} names a column of {ReadKeys.Failures}, or of a table of {ReadKeys.Lives}. "
                    + "Give one of them.",
            { MergeWithin: { } time } when !(time >= 0 && double.IsFinite(time)) =>
                $"{ReadKeys.MergeWithin} must be a time of zero or more, but it is {time}.",
            _ when !hasLog && OptionOfLogs(options) is { } option =>
                $"{option} is about the logs. Give {ReadKeys.Failures} or {ReadKeys.Replacements}.",
            not { StatusColumn: null, FailedValues: null } when livesFile?.Format is not ISheetFormat =>
                $"{ReadKeys.StatusColumn} and {ReadKeys.FailedValues} need a table as {ReadKeys.Lives}. For a flag " +
                $"in the data itself, give {ReadKeys.FailWhen}.",
            _ => null,
        };
        if (fault is not null)
        {
            throw new InputException(fault);
        }
    }

    /// <summary>Refuses logs and conditions for data that has no times to apply them to.</summary>
    public static void Check(ReadOptions options, Fleet fleet)
    {
        if (AreInOptions(options) && fleet.LastRows is null)
        {
            throw new InputException(
                $"{ReadKeys.Failures}, {ReadKeys.Replacements} and {ReadKeys.FailWhen} need a sensor table, but the " +
                $"data is {fleet.Source}. Give each asset's life, or its dates, with {ReadKeys.Lives}.");
        }

        if (options.GoodQuality is not null && !fleet.Metadata.ContainsKey(MetadataKeys.GoodQuality))
        {
            throw new InputException(
                $"{ReadKeys.GoodQuality} needs a tag-and-value table with a column named quality or status.");
        }
    }

    private static Renewal RenewalOf(TrainingSettings training) =>
        training.Choice<Renewal>(MetadataKeys.Renews) ?? Renewal.Machine;

    private static OptionKey? OptionOfLogs(ReadOptions options) => options switch
    {
        { LogAssetColumn: not null } => ReadKeys.LogAssetColumn,
        { LogTimeColumn: not null } => ReadKeys.LogTimeColumn,
        { LogFrom: not null } => ReadKeys.LogFrom,
        { LogTo: not null } => ReadKeys.LogTo,
        { MergeWithin: not null, Training: null } => ReadKeys.MergeWithin,
        _ => null,
    };
}
