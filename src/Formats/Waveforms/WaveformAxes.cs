using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;

namespace GridCV.Formats.Waveforms;

/// <summary>The position of each axis of an array of waveforms; -1 for one that it lacks.</summary>
internal sealed record WaveformAxes(int Assets, int Frames, int Sensors, int Samples)
{
    /// <summary>An axis this long is taken for the samples where they are usual, even if another is longer.</summary>
    private const int LongEnough = 256;

    /// <summary>An axis that comes after the samples and is no longer than this is taken for the sensors.</summary>
    private const int MaxUsualSensors = 16;

    /// <summary>What the samples' axis would be if the array held images or a table. Null within a frame.</summary>
    public Axis? Otherwise { get; private init; }

    /// <summary>The axes that the user gave, else the model's, else those that the shape suggests.</summary>
    public static WaveformAxes Of(NumericArray array, Holds holds, InputFile file, ReadContext context)
    {
        var order = context.Axes ?? (context.Training?[MetadataKeys.Axes] is { } saved ? AxisOrder.Parse(saved) : null);
        order = holds < Holds.Fleet ? order?.Without(Axis.Assets) : order;
        order = holds < Holds.Asset ? order?.Without(Axis.Frames) : order;
        var axes = order is not null && order.Axes.Count == array.Shape.Length ? Named(order, array.Shape)
            : context.Axes is null || holds == Holds.Frame ? Usual(array.Shape, holds, file, context)
            : null;
        return axes ?? throw file.Fault(holds == Holds.Frame
            ? $"holds the array {VariableFinder.Describe(array)} where one snapshot belongs: samples by sensors."
            : $"holds the array {VariableFinder.Describe(array)}, whose axes are not clear. Name each with "
                + $"{ReadKeys.Axes}. Of rows and columns, the longer is the samples and the other the sensors.");
    }

    public string Describe(int[] shape) => string.Join(" x ", shape.Select((length, axis) => Words.GroupedCount(
        length,
        axis == Assets ? "asset" : axis == Frames ? "snapshot" : axis == Samples ? "sample" : "column")));

    private static WaveformAxes? Named(AxisOrder order, int[] shape)
    {
        var axes = order.Axes.ToList();
        var inner = Enumerable.Range(0, shape.Length).Where(at => axes[at] is Axis.Rows or Axis.Columns)
            .OrderByDescending(at => shape[at]).ToList();
        return inner.Count == 0
            ? null
            : new(axes.IndexOf(Axis.Assets), axes.IndexOf(Axis.Frames), inner.Count > 1 ? inner[1] : -1, inner[0]);
    }

    private static WaveformAxes? Usual(int[] shape, Holds holds, InputFile file, ReadContext context)
    {
        var usual = file.Format.IsMatlab && shape.Length > 2 ? 0 : shape.Length - 1;
        var samples = shape[usual] >= LongEnough ? usual : Array.LastIndexOf(shape, shape.Max());

        // The others, from the assets to the sensors. With the samples first, as in MATLAB, they come the other way.
        var others = Enumerable.Range(0, shape.Length).Where(axis => axis != samples).ToList();
        if (samples == 0)
        {
            others.Reverse();
        }

        if (others.Count > (int)holds + 1)
        {
            others.RemoveAll(axis => shape[axis] == 1);
        }

        var needsAll = holds == Holds.Fleet && context.ExpectsFleet && others.Count == 2;
        var width = context.Training?.Number(MetadataKeys.SnapshotWidth);
        bool AreSensors(int axis) => (width > 1 && shape[axis] == width)
            || (axis > samples && shape[axis] <= (width == 1 ? 1 : MaxUsualSensors));
        var hasSensors = others.Count > (int)holds || (others is [.., var last] && !needsAll && AreSensors(last));
        var outer = hasSensors ? others[..^1] : others;

        // An array of three axes would be read as the images of one asset.
        var levels = holds == Holds.Fleet && shape.Length == 3 ? 1 : (int)holds;
        var levelsOutside = samples == usual ? 0 : levels - (usual == 0 ? shape.Length - 1 - samples : samples);
        return outer.Count > (int)holds
            ? null
            : new(outer.Count > 1 ? outer[0] : -1, outer.LastOrDefault(-1), hasSensors ? others[^1] : -1, samples)
            {
                Otherwise = levelsOutside < 1 ? null
                    : levelsOutside == 1 || shape.Length == 2 ? Axis.Frames
                    : Axis.Assets,
            };
    }
}
