using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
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
    }
}
