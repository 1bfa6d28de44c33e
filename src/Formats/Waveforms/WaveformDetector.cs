using GridCV.Engine;
using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Waveforms;

/// <summary>Recognises waveforms that no option announces, so that their samples are not taken for pixels.</summary>
internal static class WaveformDetector
{
    /// <summary>A snapshot has at least this many samples, and this many times as many as its array has rows.</summary>
    private const int MinSamples = 256, MinAspect = 8;

    /// <summary>Rows this long are snapshots however many there are, since no thermal camera is so wide.</summary>
    private const int WiderThanImages = 2048;

    /// <summary>The first snapshots of an array may be missing.</summary>
    private const int MaxTried = 100;

    /// <summary>The first snapshot that has samples; null if there is none.</summary>
    public static Snapshot? FirstIn(WaveformFile file) => file.Assets.SelectMany(asset => asset.Frames)
        .Select(frame => frame.Snapshot).Take(MaxTried)
        .FirstOrDefault(one => !one.IsEmpty && one.Traces.Any(trace => trace.Values.Any(value => value != 0)));

    public static bool Finds(InputFile file, Holds holds, ArrayFile? arrays, ReadContext context)
    {
        if (file.Format is WavFormat)
        {
            return true;
        }

        if (context.Training is not null || context.Options.Layout == DataLayout.Matrix || !context.Window.IsWhole)
        {
            return false;
        }

        try
        {
            return file.TranslateErrors(() => MayHold(file, context) && Finds(file, holds, context, arrays));
        }
        catch (InputException)
        {
            // It is then read as an image, and whatever is wrong with it is reported in those terms.
            return false;
        }
    }

    private static bool MayHold(InputFile file, ReadContext context) => file.Format.HoldsArrays
        || (file.Format is ISheetFormat && Sheet.OfData(file, context).Sample is var rows
            && (rows.UsualWidth() >= MinSamples || rows.Count >= MinSamples));

    private static bool Finds(InputFile file, Holds holds, ReadContext context, ArrayFile? arrays)
    {
        using var opened = WaveformFile.Open(file, holds, context, arrays);
        bool IsLong(WaveformArray array) => array.Samples >= Math.Clamp(
            MinAspect * (long)(array.Sensors > 1 ? array.Sensors : array.Frames), MinSamples, WiderThanImages);
        if ((opened.First is { } known && !IsLong(known)) || FirstIn(opened) is not { } first || !IsLong(opened.First!))
        {
            return false;
        }

        var sensors = TraceKinds.Sensors(first);
        var swinging = sensors.Select(column => first.Traces[column].Values)
            .Where(TraceKinds.Oscillates).ToList();
        var hasRate = opened.Rate is not null || first.Traces.Any(trace => TraceKinds.RateOf(trace) is not null);

        // Standardised readings swing about zero too, from asset to asset, and in some channels from frame to frame.
        var mayBeSamples = opened.First!.SamplesOtherwise switch
        {
            Axis.Assets => false,
            Axis.Frames => opened.First.Samples >= WiderThanImages && swinging.Count == sensors.Count,
            _ => true,
        };
        if (!hasRate && !mayBeSamples)
        {
            return false;
        }

        if (swinging.Count == 0 || hasRate || swinging.Exists(TraceKinds.HasBothSigns))
        {
            return swinging.Count > 0;
        }

        // Samples about an offset cannot be told from a noisy profile that is flat.
        context.Warn(
            "The frames are read as images, but their values swing about one level as a waveform's do.",
            OptionKey.Spell($"If they are waveforms, give {ReadKeys.SampleRate}; if not, {ReadKeys.Layout} matrix."));
        return false;
    }
}
