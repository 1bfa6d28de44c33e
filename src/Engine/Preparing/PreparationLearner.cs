using GridCV.Engine.Caching;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Preparing;

/// <summary>Chooses the steps of a preparation, and learns each from the training assets.</summary>
internal static class PreparationLearner
{
    public static Preparation Learn(
        Dataset dataset, IReadOnlyList<Asset> training, View view, FitOptions options, BuildContext context)
    {
        var relative = options.Relative ? new StartingState() : null;
        if (!options.Rules.CleansStreams)
        {
            return Preparation.None.Then(relative);
        }

        var image = dataset.Channels is null ? ImageView.For(view, dataset.Rows, dataset.Columns) : null;
        image?.Cache(dataset, context);
        var cleaning = dataset.Channels is null
            ? ForImages(training, image, options, context)
            : view == View.AllChannels ? ForTable(training, dataset.Rows, options, context)
            : ForRelatedChannels(dataset, training, options, context);
        return cleaning.Then(relative).Then(options.Exact ? null : TimeBinning.For(dataset));
    }

    private static Preparation ForImages(
        IReadOnlyList<Asset> training, ImageView? view, FitOptions options, BuildContext context)
    {
        var viewed = Preparation.None.Then(view);
        return viewed.Then(options.Screen ? GlitchScreen.Learn(training, viewed, context) : null)
            .Then(view is null ? null : WhiteningLearner.Learn(training, viewed, view.Size()));
    }

    /// <summary>
    /// The steps are learned from a copy without the unrelated channels, which may be nearly all. The two steps that
    /// take whole rows are then given the positions that their channels have in the table.
    /// </summary>
    private static Preparation ForRelatedChannels(
        Dataset dataset, IReadOnlyList<Asset> training, FitOptions options, BuildContext context)
    {
        var varying = ChannelScaling.Varying(training, dataset.Rows);
        var unrelated = UnrelatedChannels.Among(training, varying, dataset.Timeline, context);
        if (unrelated.Length == 0)
        {
            return ForTable(training, dataset.Rows, options, context);
        }

        int[] rest = [.. Enumerable.Range(0, dataset.Rows).Except(unrelated)];
        var taking = ChannelScaling.Taking(rest);
        var narrow = context.Map(training, asset => taking.Apply(asset, asset.FrameCount, inScratch: false));
        ChannelLimits LimitsOf(int channel, ChannelScreen screen) =>
            Array.BinarySearch(rest, channel) is >= 0 and var place ? screen.Limits[place] : ChannelLimits.Unknown;
        return new Preparation([.. ForTable(narrow, rest.Length, options, context).Steps.Select(step => step switch
        {
            ChannelScreen screen =>
                new ChannelScreen([.. Enumerable.Range(0, dataset.Rows).Select(channel => LimitsOf(channel, screen))]),
            ChannelScaling scaling =>
                scaling with { Kept = Array.ConvertAll(scaling.Kept, place => rest[place]), Unrelated = unrelated },
            _ => step,
        })]);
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
        var cleaning = Preparation.None.Then(screen).Then(scaling)
            .Then(options.Screen ? GlitchScreen.Learn(training, scaled, context) : null);
        return options.Standardize && options.Whiten
            ? new Preparation([.. cleaning.Steps, .. Whitening(training, scaled, scaling.Kept.Length, context)])
            : cleaning;
    }

    /// <summary>The whitening, after as many rounds of narrowing as it needs. None if the steps are too few.</summary>
    private static IEnumerable<PreparationStep> Whitening(
        IReadOnlyList<Asset> training, Preparation before, int width, BuildContext context)
    {
        while (width > WhiteningLearner.MaxChannels)
        {
            if (BlockWhitening.Learn(training, before, width, context) is not { } narrowing)
            {
                yield break;
            }

            yield return narrowing;
            before = before.Then(narrowing);
            width = narrowing.ShapeOf(width, 1).Rows;
        }

        if (WhiteningLearner.Learn(training, before, width) is { } whitening)
        {
            yield return whitening;
        }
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
