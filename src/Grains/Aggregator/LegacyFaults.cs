using System.Text.RegularExpressions;
using GridCV.Engine.Cells;

namespace GridCV.Grains.Aggregator;

/// <summary>
/// The first release turned an unexpected exception into a failed result, worded as "TypeName: message". Stores still
/// hold such results, and its silos may still report them during an upgrade. They must never decide a sweep.
/// </summary>
internal static partial class LegacyFaults
{
    public static bool IsFault(CellResult result) => result.Failure is { } failure && Wording().IsMatch(failure);

    public static string DescribeReport(CellResult result) =>
        "A cell stopped on an error in GridCV, on a silo of an older release that logs no stack trace. "
        + $"Upgrade the silos, and submit the sweep again. {result.Failure}";

    [GeneratedRegex(@"^\w*Exception: ")]
    private static partial Regex Wording();
}
