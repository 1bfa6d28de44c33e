using System.Text.Json;
using System.Text.Json.Nodes;
using GridCV.Engine.Cells;
using GridCV.Engine.Data;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Jobs;

/// <summary>What to do with a dataset: a sweep, or a study when there are outer folds.</summary>
internal sealed record Job(SweepOptions Options, int OuterFolds = 0)
{
    /// <summary>
    /// Raise this with any change that alters a cell's result, so that old cells are never mixed with new.
    /// </summary>
    public const int EngineVersion = 3;

    /// <summary>
    /// Identifies the code of the custom heads, as the submitter had it. Results of an earlier build are then not
    /// reused. Null when there are none.
    /// </summary>
    public string? HeadBuilds { get; init; } = Options.CustomHeads.Count == 0
        ? null
        : string.Join(
            ' ', Options.CustomHeads.Select(name => HeadRegistry.Find(name)?.GetType().Module.ModuleVersionId));

    /// <summary>The doubts that reading the records raised. The result repeats them.</summary>
    public IReadOnlyList<Caution> Cautions { get => field ?? []; init; }

    public bool IsStudy => OuterFolds > 0;

    /// <summary>The same job with no more folds than a dataset can be dealt into.</summary>
    public Job Within(Dataset dataset)
    {
        static int Held(int folds, IReadOnlyList<Asset> assets) => Math.Min(folds, Math.Max(2, Folds.MostFor(assets)));
        var outer = IsStudy ? Held(OuterFolds, dataset.Assets) : OuterFolds;
        var dealer = new Folds(dataset, Options, outer);
        var inner = IsStudy
            ? Enumerable.Range(0, outer).Min(fold => Held(Options.Folds, dealer.Divide(new(fold, Split.None)).Training))
            : Held(Options.Folds, dataset.Assets);
        return this with { Options = Options with { Folds = inner }, OuterFolds = outer };
    }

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
