using GridCV.Engine.Numerics;

namespace GridCV.Engine.Preparing;

/// <summary>Chooses the steps of a preparation, and learns each from the training assets.</summary>
internal static class PreparationLearner
{
    public static Preparation Learn(Dataset dataset, IReadOnlyList<Asset> training, FitOptions options)
    {
        var relative = options.Relative ? new StartingState() : null;
        if (!options.Rules.CleansStreams)
        {
            return Preparation.None.Then(relative);
        }

        var cleaning = dataset.Channels is not null
            ? ForTable(training, dataset.Rows, options)
            : Preparation.None.Then(options.Screen ? GlitchScreen.Learn(training, Preparation.None) : null);
        return cleaning.Then(relative).Then(options.Exact ? null : TimeBinning.For(dataset));
    }

    private static Preparation ForTable(IReadOnlyList<Asset> training, int channels, FitOptions options)
    {
        var screen = options.Screen ? new ChannelScreen(ChannelLimits.Learn(training, channels)) : null;
        if (screen is not null)
        {
            training = WithoutGlitches(
                [.. training.Select(asset => screen.Apply(asset, asset.FrameCount, inScratch: false))], channels);
        }

        // The training streams are clean by now, so the later steps learn from them with the scaling alone.
        var scaling = ChannelScaling.Learn(training, channels, options);
        var scaled = new Preparation([scaling]);
        var whitens = options.Standardize && options.Whiten;
        return Preparation.None.Then(screen).Then(scaling)
            .Then(options.Screen ? GlitchScreen.Learn(training, scaled) : null)
            .Then(whitens ? WhiteningLearner.Learn(training, scaled, scaling.Kept.Length) : null);
    }

    /// <summary>
    /// A glitch would inflate its channel's variance and so hide itself. This first screen measures each channel in
    /// median steps, which a glitch cannot move.
    /// </summary>
    private static IReadOnlyList<Asset> WithoutGlitches(IReadOnlyList<Asset> training, int channels)
    {
        var inSteps = new Preparation([ChannelScaling.ByUsualStep(training, channels)]);
        if (GlitchScreen.Learn(training, inSteps) is not { } screen)
        {
            return training;
        }

        return [.. training.Select(asset =>
        {
            using var scope = Scratch.Open();
            var glitches = screen.Glitches(inSteps.Apply(asset, inScratch: true), asset.FrameCount);
            return GlitchScreen.Without(asset, glitches, inScratch: false);
        })];
    }
}
