using System.Text.Json.Nodes;
using GridCV.Client;
using GridCV.Formats.Messages;
using GridCV.Formats.Output;

namespace GridCV.Workflows.Sweeping;

/// <summary>The output of <c>status --json</c>.</summary>
internal static class StatusJson
{
    public static JsonObject Of(SweepStatus sweep)
    {
        var best = sweep.Best is { } candidate ? JsonOutput.Of(candidate) : null;
        best?["score"] = JsonOutput.Number(sweep.BestScore);
        return new JsonObject
        {
            ["id"] = sweep.Id,
            ["state"] = Names.Of(sweep.State),
            ["cells"] = new JsonObject { ["total"] = sweep.Total, ["done"] = sweep.Done, ["failed"] = sweep.Failed },
            ["round"] = sweep.Round,
            ["best"] = best,
            ["failure"] = sweep.Failure,
            ["submitted"] = sweep.Submitted,
        };
    }
}
