using GridCV.Engine.Data;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;

namespace GridCV.Formats.Lives;

/// <summary>Brings the data's ages and lives whose header names another unit into one unit.</summary>
internal static class LivesUnit
{
    /// <summary>Says which unit the dates of a table are counted in, unless the user chose it.</summary>
    /// <param name="fleet">The data with its lives.</param>
    /// <param name="ownUnit">Its unit before it had them.</param>
    /// <param name="context">The read.</param>
    public static void Note(Fleet fleet, TimeUnit? ownUnit, ReadContext context)
    {
        if (ownUnit is null || !fleet.Metadata.ContainsKey(MetadataKeys.TimeUnit)
            || (context.Options.TimeUnit is not null && context.Training is null))
        {
            return;
        }

        var evidence = context.Training is not null ? "the model's are"
            : fleet.Unit != ownUnit ? "the header of the lives says so"
            : "that suits the gaps between the rows";
        context.Guesses.Add(null, $"ages and lives are in {Names.Of(fleet.Unit!.Value)}", evidence, ReadKeys.TimeUnit);
    }

    /// <summary>The fleet, and the number that each life must be multiplied by.</summary>
    /// <param name="fleet">The data.</param>
    /// <param name="livesUnit">The seconds in the unit of the lives, if their header names it.</param>
    /// <param name="file">The lives.</param>
    /// <param name="context">The read.</param>
    public static (Fleet Fleet, double Factor) Reconcile(
        Fleet fleet, double? livesUnit, InputFile file, ReadContext context)
    {
        if (fleet.Unit is not { } dataUnit || livesUnit is not { } seconds || seconds == TimeUnits.SecondsIn(dataUnit))
        {
            return (fleet with { Unit = fleet.Unit ?? TimeUnits.Lasting(livesUnit) }, 1);
        }

        // Dates can be counted in any unit, unless the user or a model has chosen one.
        var isFree = fleet.Metadata.ContainsKey(MetadataKeys.TimeUnit)
            && context is { Training: null, Options: { TimeUnit: null, TimeStep: null } };
        if (!isFree || TimeUnits.Lasting(seconds) is not { } unit)
        {
            context.Guesses.Add(
                file,
                $"the lives are converted to {Names.Of(dataUnit)}, the unit of the ages",
                "their header names another unit");
            return (fleet, seconds / TimeUnits.SecondsIn(dataUnit));
        }

        var scale = TimeUnits.SecondsIn(dataUnit) / seconds;
        var rescaled = fleet with
        {
            Unit = unit,
            SourceTimeline = new Timeline(fleet.Timeline.Interval * scale, fleet.Timeline.Offset * scale),
            LastRowAges = fleet.LastRowAges?.Select(age => age * scale).ToList(),
            Calendar = fleet.Calendar is { } calendar ? calendar with { SecondsPerUnit = seconds } : null,
            Metadata = new SortedDictionary<string, string>(fleet.Metadata.ToDictionary(), StringComparer.Ordinal)
            {
                [MetadataKeys.TimeUnit] = unit.ToString(),
            },
        };
        return (rescaled, 1);
    }
}
