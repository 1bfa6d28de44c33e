using GridCV.Engine;
using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;

namespace GridCV.Formats.Streams;

/// <summary>One asset that was stored by itself: in a cell, a file or a folder of its own.</summary>
/// <param name="Asset">The asset.</param>
/// <param name="Source">The size of its frames as stored; null when it has none.</param>
/// <param name="Frames">The length of its stream, counting the gaps at its end.</param>
/// <param name="Axes">The axes of its array, if it was one.</param>
internal sealed record AssetStream(Asset Asset, FrameSize? Source, int Frames, AxisOrder? Axes = null)
{
    public static readonly string WhichSideIsTime =
        $"say which side is time: {ReadKeys.Axes} rows,frames or {ReadKeys.Axes} frames,rows.";

    /// <summary>Reads an array, or a cell array of frames in which an empty cell is a missing frame.</summary>
    public static AssetStream Read(string name, Variable variable, InputFile file, ReadContext context)
    {
        switch (variable)
        {
            case NumericArray { Count: 0 }:
                return new AssetStream(new Asset(name, default, default), null, 0);
            case NumericArray array:
                var labelled =
                    LabelledArray.Of(LabelledArray.Readings(array, file, context), file, context, oneAsset: true);
                var asset = ArrayStreams.Read(labelled, [0], context)[0];
                return new AssetStream(asset with { Name = name }, labelled.Size, labelled.Frames, labelled.Order);
            case CellArray { Items: [CellArray or NumericArray { LongAxes: 3 }] } wrapper:
                return Read(name, wrapper.Items[0], file, context);
            case CellArray cells:
                return OfFrames(name, Enumerable.Range(1, cells.Items.Count), cells.Items, file, context);
            case VariableGroup group when group.Series() is [_, ..] members:
                var numbers =
                    FrameNumbers.Of([members.ConvertAll(member => member.Key)], file.Path, context).Numbers[0];
                return OfFrames(name, numbers, members.ConvertAll(member => member.Value), file, context);
            default:
                throw file.Fault($"holds {VariableFinder.Describe(variable)} where an asset's frames belong.");
        }
    }

    /// <summary>The number of values in an asset's frames. A colour pixel is one value.</summary>
    public static long ValuesIn(Variable variable) => variable switch
    {
        NumericArray array => array.IsColour ? array.Count / array.Shape[^1] : array.Count,
        CellArray cells => cells.Items.Sum(ValuesIn),
        VariableGroup group => group.Series().Sum(member => ValuesIn(member.Value)),
        _ => 0,
    };

    /// <summary>Joins assets into a fleet, provided that their frames have one size.</summary>
    public static Fleet Join(
        string source, IReadOnlyList<AssetStream> streams, IReadOnlyList<string>? names, int count, ReadContext context)
    {
        var first = streams.FirstOrDefault(stream => stream.Source is not null)
            ?? throw new InputException($"The data, {source}, has no frames.");
        if (streams.FirstOrDefault(stream => stream.Source is { } size && size != first.Source) is { } other)
        {
            var hint = first.Axes?.Has(Axis.Frames) == false ? $" If each matrix is a stream, {WhichSideIsTime}" : "";
            throw new InputException(
                $"Asset {other.Asset.Name} has frames of {other.Source}, but asset {first.Asset.Name} has " +
                $"{first.Source}. All frames must have one size.{hint}");
        }

        return new Fleet(
            source,
            context.WindowOver(first.Source!.Value).Size,
            [.. streams.Select(stream => stream.Asset)],
            names,
            count)
        {
            Frames = streams.Max(stream => stream.Frames),
            Axes = streams.MaxBy(stream => stream.Axes?.Axes.Count ?? 0)!.Axes?.ToString(),
        };
    }

    private static AssetStream OfFrames(
        string name, IEnumerable<int> numbers, IReadOnlyList<Variable> frames, InputFile file, ReadContext context)
    {
        var series = new FrameSeries(frames.Count, context);
        var last = 0;
        foreach (var (number, frame) in numbers.Zip(frames).OrderBy(frame => frame.First))
        {
            last = number > last
                ? number
                : throw file.Fault($"has frame {number} of asset {Words.Printable(name)} twice.");
            series.Add(number, frame, file);
        }

        return series.Finish(name);
    }
}
