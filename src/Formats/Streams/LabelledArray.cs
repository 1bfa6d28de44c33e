using GridCV.Engine;
using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;

namespace GridCV.Formats.Streams;

/// <summary>An array whose axes have been given their meanings.</summary>
internal sealed class LabelledArray
{
    private LabelledArray(NumericArray array, AxisOrder order, int[] shape)
    {
        var axes = order.Axes.Zip(shape, (axis, length) => (Axis: axis, Length: length));
        Array = array;
        Order = order;
        Stored = [.. (array.ColumnMajor ? axes.Reverse() : axes).Where(axis => axis.Length != 1)];
        Size = Limits.Frame(Length(Axis.Rows), Length(Axis.Columns));
    }

    public NumericArray Array { get; }

    public AxisOrder Order { get; }

    /// <summary>
    /// The axes longer than 1, from the one that varies slowest in the file to the one that varies fastest.
    /// </summary>
    public IReadOnlyList<(Axis Axis, int Length)> Stored { get; }

    public FrameSize Size { get; }

    /// <summary>The dimension that the file gives each axis of the order; empty if it names none.</summary>
    public IReadOnlyList<Dimension> Dimensions { get; private init; } = [];

    /// <summary>True when the order follows from the names of the dimensions.</summary>
    public bool IsStated { get; private init; }

    public int Assets => Length(Axis.Assets);

    public int Frames => Length(Axis.Frames);

    /// <summary>True when the file holds asset after asset, and within each frame after frame.</summary>
    public bool IsFrameByFrame => Stored.Select(axis => Math.Min((int)axis.Axis, (int)Axis.Rows)).ToList() is var ranks
        && ranks.SequenceEqual(ranks.Order());

    /// <summary>True when a frame is stored column by column.</summary>
    public bool IsTransposed => Stored is [.., (Axis.Columns, _), (Axis.Rows, _)];

    /// <summary>
    /// Labels an array with the axes that the user gave, else those of the model's training data, else those that the
    /// file names, else the usual ones.
    /// </summary>
    /// <param name="array">The array.</param>
    /// <param name="file">The file that holds it.</param>
    /// <param name="context">The read.</param>
    /// <param name="oneAsset">True when the array is one asset of many: a cell, or a file in a folder.</param>
    public static LabelledArray Of(NumericArray array, InputFile file, ReadContext context, bool oneAsset)
    {
        var matlab = file.Format.IsMatlab;
        var key = matlab ? MetadataKeys.MatlabAxes : MetadataKeys.Axes;
        var order = context.Axes;
        context.SaveSetting(key, order?.ToString());
        if (order is null && context.Training?[key] is { } trained && Adapt(AxisOrder.Parse(trained)) is var saved
            && saved.Axes.Count == array.Shape.Length)
        {
            context.Guesses.Add(null, $"the axes are taken as {saved}", "they were so for the model", ReadKeys.Axes);
            order = saved;
        }

        var dimensions = Dimension.Of(array, context);
        var stated = order is null ? Stated(dimensions, oneAsset, file) : null;
        if (stated is not null)
        {
            (order, dimensions) = stated.Value;
            array = array with { Shape = [.. dimensions.Select(dimension => dimension.Length)] };
            SaveColumns(dimensions, context);
        }

        order = Adapt(order ?? AxisOrder.Default(array.Rank, matlab) ?? throw file.Fault(
            $"holds the array {VariableFinder.Describe(array)}, but data has at most four axes: assets, frames, "
            + "rows and columns."));
        var shape = order.Fit(array.Shape, matlab) ?? throw file.Fault(
            $"holds the array {VariableFinder.Describe(array)}, which does not have the {order.Axes.Count} axes " +
            $"{order}{(oneAsset ? " of one asset" : "")}. Name each of its axes with {ReadKeys.Axes}.");
        var labelled = new LabelledArray(array, order, shape)
        {
            Dimensions = dimensions.Count == shape.Length ? dimensions : [],
            IsStated = stated is not null,
        };
        return labelled.Frames <= Dataset.MaxFrameNumber
            ? labelled
            : throw file.Fault(
                $"has {labelled.Frames:N0} frames as {order}. The limit is {Dataset.MaxFrameNumber:N0}; check "
                + $"{ReadKeys.Axes}.");

        AxisOrder Adapt(AxisOrder axes) => oneAsset ? axes.Without(Axis.Assets) : axes;
    }

    /// <summary>
    /// An array with brightness for its colours, and with NaN for the values that the user calls missing.
    /// </summary>
    public static NumericArray Readings(NumericArray array, InputFile file, ReadContext context) =>
        ValueCoding.WithoutMissingValues(Colour.ToGrey(array, file, context), context);

    /// <summary>Labels an array that is a single frame.</summary>
    public static LabelledArray OfFrame(NumericArray array, InputFile file, ReadContext context)
    {
        var order = context.Axes?.Without(Axis.Assets).Without(Axis.Frames) is { Axes.Count: 2 } given
            ? given
            : AxisOrder.Default(2, false)!;
        return order.Fit(array.Shape, file.Format.IsMatlab) is { } shape
            ? new LabelledArray(array, order, shape)
            : throw file.Fault($"holds the array {VariableFinder.Describe(array)} where a single frame belongs.");
    }

    public int Length(Axis axis) =>
        Stored.Where(stored => stored.Axis == axis).Select(stored => stored.Length).FirstOrDefault(1);

    /// <summary>The names or times that the file gives the positions on an axis; null if it gives none.</summary>
    public Column? Coordinate(Axis axis) =>
        Order.Axes.Zip(Dimensions).FirstOrDefault(one => one.First == axis).Second?.Coordinate;

    /// <summary>
    /// The order of dimensions of which one is the assets or the time, and those that it has. The others are the rows
    /// and the columns, after the frames if they are three.
    /// </summary>
    private static (AxisOrder, List<Dimension>)? Stated(List<Dimension> dimensions, bool oneAsset, InputFile file)
    {
        var hasTime = dimensions.Exists(one => one.Role == Axis.Frames);
        if (dimensions.TrueForAll(one => one.Role is null))
        {
            return null;
        }

        var isCrowded = dimensions.Count(one => one.Role is null) > (hasTime ? 2 : 3);
        var kept = dimensions.FindAll(
            one => one.Length != 1 || (one.Role is null ? !isCrowded : !(oneAsset && one.Role == Axis.Assets)));
        var count = kept.Count(one => one.Role is null);
        var free = new Queue<Axis>(
            count == 3 && !hasTime ? [Axis.Frames, Axis.Rows, Axis.Columns] : [Axis.Rows, Axis.Columns]);
        return count <= free.Count && !(oneAsset && kept.Exists(one => one.Role == Axis.Assets))
            ? (new AxisOrder(kept.ConvertAll(one => one.Role ?? free.Dequeue())), kept)
            : throw file.Fault(
                $"has the dimensions {Words.Some(kept.Select(one => one.Name), 8)}, which are not the "
                + $"{(oneAsset ? "frames, rows and columns of one asset" : "assets, frames, rows and columns")}. "
                + $"Name its axes with {ReadKeys.Axes}.");
    }

    /// <summary>The options that name a table's columns may name dimensions too.</summary>
    private static void SaveColumns(List<Dimension> dimensions, ReadContext context)
    {
        string? Followed(string? option, Axis role) => dimensions.Exists(one => one.Role == role) ? option : null;

        context.SaveSetting(MetadataKeys.AssetColumn, Followed(context.Options.AssetColumn, Axis.Assets));
        context.SaveSetting(MetadataKeys.TimeColumn, Followed(context.Options.TimeColumn, Axis.Frames));
    }
}
