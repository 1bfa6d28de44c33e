using GridCV.Engine;
using GridCV.Formats.Context;

namespace GridCV.Workflows.Input;

/// <summary>A machine's run, with the dates of its age 0 and of its end if the data has dates.</summary>
internal sealed record InspectedRun(Run Run, Asset Asset, DateTimeOffset? Start, DateTimeOffset? End)
{
    /// <summary>The fleet's runs; none unless a log cut its machines into runs.</summary>
    public static IEnumerable<InspectedRun> In(Fleet fleet) => (fleet.Runs ?? []).Select((run, position) =>
    {
        var asset = fleet.Assets[position];
        var end = asset.Life is { } life ? fleet.Calendar?.DateAt(position, life) : null;
        return new InspectedRun(run, asset, fleet.Calendar?.DateAt(position, 0), end);
    });
}
