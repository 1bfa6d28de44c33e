using GridCV.Engine.Features;
using GridCV.Engine.Options;
using GridCV.Engine.Preparing;

namespace GridCV.Engine.Models;

/// <summary>Tells the user what a model's preparation did to some data. The messages hold option keys.</summary>
internal static class ModelNotices
{
    private const int Named = 5;

    public static IEnumerable<string> OfTraining(Dataset dataset, ModelState model)
    {
        var preparation = model.Preparation;
        if (preparation.Find<ChannelScaling>() is not null)
        {
            var unused = Enumerable.Range(0, dataset.Rows).Except(model.UsedChannels()!).ToList();
            var unrelated = model.Preparations().SelectMany(one => one.Find<ChannelScaling>()!.Unrelated)
                .Intersect(unused).ToList();
            var constant = unused.Except(unrelated).Select(channel => dataset.Channels![channel]).ToList();
            if (constant.Count > 0)
            {
                yield return $"Left out the channels that never change: {string.Join(", ", constant)}. "
                    + $"{SweepKey.KeepConstant} keeps them.";
            }

            if (unrelated.Count > 0)
            {
                yield return $"Ignored {unrelated.Count} channel{(unrelated.Count == 1 ? "" : "s")} that showed no "
                    + $"relation to failure: {Some(unrelated.Select(channel => dataset.Channels![channel]))}. "
                    + $"{SweepKey.KeepChannels} keeps them.";
            }

            if (model.Options.Standardize)
            {
                var whitened = preparation.Find<NoiseWhitening>() is null
                    ? ""
                    : $" They were then whitened by their noise, which {SweepKey.NoWhiten} turns off.";
                yield return $"Standardised {dataset.Rows - unused.Count} channels to mean 0 and variance 1. "
                    + $"{SweepKey.NoStandardize} turns that off.{whitened}";
            }
        }

        foreach (var notice in ScreenedReadings(dataset.Assets, model).Concat(Glitches(dataset, preparation)))
        {
            yield return $"{notice} {SweepKey.NoScreen} keeps them.";
        }

        var unusedAttributes = dataset.Assets.SelectMany(asset => asset.Attributes.Keys).Distinct()
            .Except(model.Attributes()?.Names() ?? []).Order(StringComparer.Ordinal).ToList();
        if (unusedAttributes.Count > 0)
        {
            yield return $"The model does not use the attribute {Some(unusedAttributes)}. "
                + (model.Blend?.Inputs is [_, ..]
                    ? $"It needs values that differ and recur, and takes the {AttributeMap.MaxColumns} numbers or "
                        + "categories that tell most of the lives."
                    : "Only the network and the forest take attributes, and neither is in it.");
        }

        if (model.Options.Relative)
        {
            yield return "Subtracted each asset's starting state, the mean of its first "
                + $"{StartingState.Observations} frames.";
        }

        if (preparation.Find<TimeBinning>() is { } binning)
        {
            yield return $"The streams are long, so the tensor fit took the mean of every {binning.Span} frames. "
                + $"{SweepKey.Exact} takes each frame.";
        }

        if (model.Stop == StopReason.IterationLimit)
        {
            yield return $"The winner's fit was still improving after {model.Options.MaxIterations} iterations. "
                + $"{SweepKey.MaxIterations} allows more.";
        }
    }

    /// <param name="assets">Assets in service, with the model's channels.</param>
    /// <param name="model">The model.</param>
    public static IEnumerable<string> OfService(IReadOnlyList<Asset> assets, ModelState model)
    {
        foreach (var notice in ScreenedReadings(assets, model))
        {
            yield return notice;
        }

        foreach (var (channel, limits) in (model.Preparation.Find<ChannelScreen>()?.Limits ?? []).Index())
        {
            var changed =
                assets.Where(asset => limits.HasLeftItsConstant(asset.Frame(asset.FrameCount - 1)[channel])).ToList();
            if (changed.Count > 0)
            {
                yield return $"{model.Channels![channel]} was always {limits.High:G6} in training, but differs in "
                    + $"{Some(changed.Select(asset => asset.Name))}. The model cannot know what that does to a life.";
            }
        }

        foreach (var notice in model.Attributes() is { } map ? UnknownValues(assets, map) : [])
        {
            yield return notice;
        }
    }

    private static IEnumerable<string> UnknownValues(IReadOnlyList<Asset> assets, AttributeMap map)
    {
        var effect = map.Examples.Count > 0
            ? "Their forecasts allow for the values that the training fleet had, and are wider."
            : "Such assets are forecast as a typical one of the fleet.";
        var unknown = assets.SelectMany(
            asset => map.Names().Except(map.Matched(asset).Attributes.Keys),
            (asset, name) => (Asset: asset.Name, Name: name, Given: AttributeMap.Find(asset, name)));
        foreach (var alike in unknown.GroupBy(one => (one.Name, IsAbsent: one.Given is null)))
        {
            var name = alike.Key.Name;
            yield return alike.Key.IsAbsent
                ? $"The model uses the attribute {name}, which is missing for {Some(alike.Select(one => one.Asset))}. "
                    + $"{effect} Give it with {SweepKey.Attributes}."
                : $"No training asset had the {name} {Some(alike.Select(one => $"{one.Given}").Distinct())}. {effect}";
        }
    }

    private static IEnumerable<string> ScreenedReadings(IReadOnlyList<Asset> assets, ModelState model)
    {
        if (model.Preparation.Find<ChannelScreen>() is not { } screen)
        {
            yield break;
        }

        var counts = new long[model.Rows];
        var examples = new string?[model.Rows];
        foreach (var asset in assets)
        {
            var screened = screen.Apply(asset, asset.FrameCount, inScratch: false).Values;
            for (var i = 0; !screened.Equals(asset.Values) && i < screened.Length; i++)
            {
                if (double.IsNaN(screened.Span[i]) && asset.Values.Span[i] is var value && !double.IsNaN(value))
                {
                    var (row, channel) = Math.DivRem(i, model.Rows);
                    counts[channel]++;
                    examples[channel] ??= $"{value:G6} in {asset.Name} frame {asset.FrameNumbers.Span[row]}";
                }
            }
        }

        foreach (var (channel, count) in counts.Index().Where(entry => entry.Item > 0))
        {
            yield return $"Treated {count} impossible or stuck reading{(count == 1 ? "" : "s")} of "
                + $"{model.Channels![channel]} as missing, such as {examples[channel]}.";
        }
    }

    private static IEnumerable<string> Glitches(Dataset dataset, Preparation preparation)
    {
        var unbinned = preparation.Without<TimeBinning>();
        var glitches = dataset.Assets
            .SelectMany(asset => unbinned.FrameNumbersOf(asset) is var kept && kept.Length < asset.FrameCount
                ? asset.FrameNumbers.ToArray().Except(kept.ToArray()).Select(frame => $"{asset.Name} frame {frame}")
                : [])
            .ToList();
        if (glitches.Count > 0)
        {
            yield return $"Treated {glitches.Count} glitch frame{(glitches.Count == 1 ? "" : "s")} as missing: "
                + $"{Some(glitches)}.";
        }
    }

    private static string Some(IEnumerable<string> names) =>
        string.Join(", ", names.Take(Named + 1).Select((name, i) => i < Named ? name : "..."));
}
