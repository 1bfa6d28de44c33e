using System.Text.Json;
using System.Text.Json.Nodes;

namespace GridCV.Engine.Jobs;

/// <summary>What to do with a dataset: a sweep, or a study when there are outer folds.</summary>
internal sealed record Job(SweepOptions Options, int OuterFolds = 0)
{
    /// <summary>
    /// Raise this with any change that alters a cell's result, so that old cells are never mixed with new.
    /// </summary>
    public const int EngineVersion = 2;

    public bool IsStudy => OuterFolds > 0;

    /// <summary>Equal data, options and engine version give equal ids.</summary>
    public string IdFor(string datasetHash, int engineVersion = EngineVersion) =>
        Convert.ToHexStringLower(JobIdentity.Hash(engineVersion, datasetHash, this), 0, 8);

    public string ToJson() => JobIdentity.Describe(this);

    public static Job FromJson(string json)
    {
        try
        {
            // The text leaves out later options that are at their defaults. A missing switch would be read as false.
            var job = JsonNode.Parse(json);
            if (job is JsonObject && job["options"] is JsonObject options && options["fit"] is JsonObject fit)
            {
                fit.TryAdd("whiten", true);
            }

            return job.Deserialize(JobJson.Default.Job) ?? throw new JsonException("It is null.");
        }
        catch (JsonException fault)
        {
            throw new InputException($"The sweep's options cannot be read: {fault.Message}", fault);
        }
    }
}
