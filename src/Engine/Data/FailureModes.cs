namespace GridCV.Engine.Data;

/// <summary>A failure mode of some training data.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Labels">The modes or parts of the data that it stands for.</param>
/// <param name="Failures">How many assets failed by it.</param>
/// <param name="HasModel">False if it has too few failures to learn from, or is the only way to fail.</param>
internal sealed record FailureMode(string Name, IReadOnlyList<string> Labels, int Failures, bool HasModel)
{
    /// <summary>
    /// The data that its cause-specific hazard is learned from: the runs of its part, or else all assets with the
    /// failures of other modes as censoring.
    /// </summary>
    public IEnumerable<Asset> AssetsIn(IEnumerable<Asset> assets) => assets
        .Where(asset => asset.Part is null || Labels.Contains(asset.Part))
        .Select(asset => asset with
        {
            Failed = asset.Failed && Labels.Contains(FailureModes.LabelOf(asset)),
            Mode = null,
            Part = null,
        });
}

/// <summary>Sorts the failures of some training data into the modes that a model will know.</summary>
internal static class FailureModes
{
    /// <summary>The mode of the failures that have none, or a rare one.</summary>
    public const string Other = "other";

    /// <summary>With fewer failures, some fold would have too few to fit.</summary>
    public const int MinFailures = 5;

    /// <summary>Each mode takes as long as a sweep, so any rarer ones join <see cref="Other"/>.</summary>
    public const int MaxModes = 12;

    public static bool AreIn(Dataset dataset) => dataset.Assets.Any(asset => (asset.Mode ?? asset.Part) is not null);

    public static bool AreParts(IReadOnlyList<Asset> assets) => assets.Any(asset => asset.Part is not null);

    public static string LabelOf(Asset asset) => asset.Part ?? asset.Mode ?? Other;

    /// <summary>The modes, the commonest first and <see cref="Other"/> last.</summary>
    public static List<FailureMode> Of(IReadOnlyList<Asset> assets)
    {
        var failures = assets.Where(asset => asset.Failed).ToLookup(LabelOf);
        List<string> labels = [.. assets.Where(asset => asset.Failed || asset.Part is not null).Select(LabelOf)
            .Distinct().OrderByDescending(label => failures[label].Count()).ThenBy(l => l, StringComparer.Ordinal)];
        FailureMode ModeOf(string name, List<string> own)
        {
            List<Asset> failed = [.. own.SelectMany(label => failures[label])];
            var isAlone = own.Count == labels.Count && !AreParts(assets);
            return new FailureMode(name, own, failed.Count, CanBeLearned(failed) && !isAlone);
        }

        List<string> named = [.. labels.Where(label => label != Other && CanBeLearned([.. failures[label]]))
            .Take(MaxModes - 1)];
        List<string> rare = [.. labels.Except(named)];
        var modes = named.ConvertAll(label => ModeOf(label, [label]));
        return rare.Count > 0 ? [.. modes, ModeOf(Other, rare)] : modes;
    }

    /// <summary>A group is held out whole, so enough failures must lie outside each.</summary>
    private static bool CanBeLearned(List<Asset> failed) => failed.Count >= MinFailures
        && failed.Count - failed.CountBy(asset => asset.Group ?? asset.Name).Max(group => group.Value)
            >= FleetChecks.MinFailures
        && failed.Exists(asset => asset.Life != failed[0].Life);
}
