using GridCV.Engine.Preparing;

namespace GridCV.Engine.Models;

/// <summary>
/// Finds the assets of a dataset that a model was trained on, even if they were renamed or have grown.
/// </summary>
internal static class SeenAssets
{
    // Different assets can agree on fewer values than this by chance, above all when sensors read whole numbers.
    private const int MinDistinctiveValues = 20;

    /// <summary>What the model knew of each asset that it was trained on, by the asset's name in the dataset.</summary>
    /// <remarks>
    /// A training stream must be the beginning of the asset's stream. That is enough if it is long and no other asset
    /// begins with it. Otherwise the name must be the same too, and the outcome must follow from the one in training.
    /// </remarks>
    public static Dictionary<string, TrainingAsset> In(Dataset dataset, Model model) =>
        model.Divide(dataset).SelectMany(part => In(part.Data, part.Model.State)).ToDictionary();

    /// <inheritdoc cref="In(Dataset, Model)"/>
    public static Dictionary<string, TrainingAsset> In(Dataset dataset, ModelState model)
    {
        var training = model.Training.ToLookup(asset => asset.Fingerprint);
        var matches = dataset.Assets
            .SelectMany(asset => Fingerprint.OfPrefixes(asset).Where(training.Contains).Select(print => (asset, print)))
            .ToLookup(match => match.print, match => match.asset);

        var seen = new Dictionary<string, TrainingAsset>();
        foreach (var assets in matches.OrderBy(match => match.Key.Frames))
        {
            var trained = training[assets.Key].ToDictionary(asset => asset.Name);
            var values = (long)assets.Key.Frames * dataset.Rows * dataset.Columns;
            if (values >= MinDistinctiveValues && trained.Count == 1 && assets.Count() == 1)
            {
                seen[assets.First().Name] = trained.Values.First();
                continue;
            }

            foreach (var asset in assets)
            {
                if (trained.TryGetValue(asset.Name, out var earlier) && Follows(asset, earlier))
                {
                    seen[asset.Name] = earlier;
                }
            }
        }

        foreach (var (name, earlier) in WithStartLost(dataset, model))
        {
            seen.TryAdd(name, earlier);
        }

        return seen;
    }

    /// <summary>
    /// Those whose oldest frames have since dropped out of a rolling export. Such a stream begins later than one of the
    /// same machine in training, and its outcome follows from that one's.
    /// </summary>
    public static Dictionary<string, TrainingAsset> WithStartLost(Dataset dataset, ModelState model)
    {
        // A run's name is its machine's and a number, and the number changes when earlier runs drop out.
        static string MachineOf(string name) => name.LastIndexOf('#') is > 0 and var mark ? name[..mark] : name;
        var span = model.Preparation.Find<TimeBinning>()?.Span ?? 0;
        var byMachine = model.Training.ToLookup(asset => MachineOf(asset.Name));
        var lost = new Dictionary<string, TrainingAsset>();
        foreach (var asset in dataset.Assets.DistinctBy(asset => MachineOf(asset.Name)))
        {
            var first = asset.FrameNumbers.Span[0];
            var age = dataset.Timeline.TimeOf(first);
            var earlier = byMachine[MachineOf(asset.Name)].FirstOrDefault(earlier =>
                earlier.Frames is [var start, ..] && start + span < first && age <= earlier.Life
                && Follows(asset, earlier));
            if (earlier is not null)
            {
                lost[asset.Name] = earlier;
            }
        }

        return lost;
    }

    private static bool Follows(Asset asset, TrainingAsset earlier) =>
        earlier.Failed ? asset.Failed && asset.Life == earlier.Life : asset.Life >= earlier.Life;
}
