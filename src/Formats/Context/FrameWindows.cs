using GridCV.Engine;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;

namespace GridCV.Formats.Context;

/// <summary>Decides what is kept of each frame: the user's crop and bin, the model's, or a reduction.</summary>
internal static class FrameWindows
{
    /// <summary>The window over frames of this size. A model's crop means nothing on frames of another size.</summary>
    public static PlacedWindow Over(FrameSize source, ReadContext context)
    {
        var options = context.Options;
        var training = context.Training;
        var trainedBlock = training?.Number(MetadataKeys.PeakBlock);
        if (!context.Window.IsWhole || trainedBlock is not null)
        {
            context.SaveSetting(MetadataKeys.SourceSize, source.ToString());
            if (training?[MetadataKeys.SourceSize] is { } size && size != source.ToString()
                && options.Crop == training[MetadataKeys.Crop] && options.Bin == training[MetadataKeys.Bin])
            {
                throw new InputException(
                    $"The frames are {source}, but the model's crop and bin are for frames of {size}. " +
                    $"Give frames of that size, or a {ReadKeys.Crop} and {ReadKeys.Bin} that yield the same region.");
            }
        }

        var window = context.Window.Over(source);
        if (options.Bin is not null)
        {
            return window with { KeepsPeaks = trainedBlock is not null };
        }

        var block = training is null
            ? FrameReduction.BlockFor(window.Region, (double)(context.ExpectedValues ?? 0) / source.Length)
            : (int)Math.Clamp(trainedBlock ?? 1, 1, source.Length);
        return block == 1 ? window : Reduced(window, block, context);
    }

    private static PlacedWindow Reduced(PlacedWindow whole, int block, ReadContext context)
    {
        var window = new PlacedWindow(whole.Source, whole.Top, whole.Left, whole.Region, new(block, block))
        {
            KeepsPeaks = true,
        };
        context.SaveSetting(MetadataKeys.SourceSize, window.Source.ToString());
        context.SaveSetting(MetadataKeys.PeakBlock, Words.Number(block));
        var decision = $"the frames of {window.Region} are reduced to {window.Size}, by keeping the highest value in "
            + $"each block of {block} x {block}";
        if (context.Training is null)
        {
            var bytes = 8.0 * context.ExpectedValues * window.Region.Length / window.Source.Length;
            context.Guesses.Add(
                null, decision, $"they would take {Words.Figure(bytes / 1e9)} GB whole", ReadKeys.Bin, ReadKeys.Crop);
        }
        else
        {
            context.Guesses.AddRoutine(null, decision, "they were so for the model");
        }

        return window;
    }
}
