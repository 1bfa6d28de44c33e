using GridCV.Engine.Caching;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Preparing;

/// <summary>Chooses the steps of a preparation, and learns each from the training assets.</summary>
internal static class PreparationLearner
{
    public static Preparation Learn(
        Dataset dataset, IReadOnlyList<Asset> training, FitOptions options, BuildContext context)
    {
        var relative = options.Relative ? new StartingState() : null;
        if (!options.Rules.CleansStreams)
        {
            return Preparation.None.Then(relative);
        }

        var cleaning = dataset.Channels is not null
            ? ForTable(training, dataset.Rows, options, context)
            : Preparation.None.Then(options.Screen ? GlitchScreen.Learn(training, Preparation.None, context) : null);
        return cleaning.Then(relative).Then(options.Exact ? null : TimeBinning.For(dataset));
    }

    private static Preparation ForTable(
        IReadOnlyList<Asset> training, int channels, FitOptions options, BuildContext context)
    {
        var screen = options.Screen ? new ChannelScreen(ChannelLimits.Learn(training, channels, context)) : null;
        if (screen is not null)
        {
            var screened = context.Map(training, asset => screen.Apply(asset, asset.FrameCount, inScratch: false));
            training = WithoutGlitches(screened, channels, context);
        }

        // The training streams are clean by now, so the later steps learn from them with the scaling alone.
        var scaling = ChannelScaling.Learn(training, channels, options);
        var scaled = new Preparation([scaling]);
        var whitens = options.Standardize && options.Whiten;
        return Preparation.None.Then(screen).Then(scaling)
            .Then(options.Screen ? GlitchScreen.Learn(training, scaled, context) : null)
            .Then(whitens ? WhiteningLearner.Learn(training, scaled, scaling.Kept.Length) : null);
    }

    /// <summary>
    /// A glitch would inflate its channel's variance and so hide itself. This first screen measures each channel in
    /// median steps, which a glitch cannot move.
    /// </summary>
    private static Asset[] WithoutGlitches(Asset[] training, int channels, BuildContext context)
    {
        var inSteps = new Preparation([ChannelScaling.ByUsualStep(training, channels)]);
        if (GlitchScreen.Learn(training, inSteps, context) is not { } screen)
        {
            return training;
        }

        return context.Map(training, asset =>
        {
            using var scope = Scratch.Open();
            var glitches = screen.Glitches(inSteps.Apply(asset, inScratch: true), asset.FrameCount);
            return GlitchScreen.Without(asset, glitches, inScratch: false);
        });
    }
}
