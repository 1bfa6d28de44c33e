using GridCV.Engine.Data;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;

namespace GridCV.Formats.Lives;

/// <summary>Brings the data's ages and lives whose header names another unit into one unit.</summary>
internal static class LivesUnit
{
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

        context.Guesses.Add(
            null,
            $"ages and lives are counted in {Names.Of(unit)} instead",
            "the header of the lives says so",
            ReadKeys.TimeUnit);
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
