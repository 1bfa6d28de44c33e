using GridCV.Engine.Numerics;

namespace GridCV.Engine.Preparing;

/// <summary>Chooses the steps of a preparation, and learns each from the training assets.</summary>
internal static class PreparationLearner
{
    public static Preparation Learn(Dataset dataset, IReadOnlyList<Asset> training, FitOptions options)
    {
        var preparation = Preparation.None;
        if (options.Rules.CleansStreams && dataset.Channels is not null)
        {
            training = options.Screen ? WithoutGlitches(training, dataset.Rows) : training;
            preparation = preparation.Then(ChannelScaling.Learn(training, dataset.Rows, options));
        }

        if (options.Rules.CleansStreams && options.Screen)
        {
            preparation = preparation.Then(GlitchScreen.Learn(training, preparation));
        }

        return preparation.Then(options.Relative ? new StartingState() : null);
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
