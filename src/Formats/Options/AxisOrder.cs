using GridCV.Engine;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Options;

internal enum Axis
{
    Assets,
    Frames,
    Rows,
    Columns,
}

/// <summary>What each axis of an array means. An axis that is left out has length 1.</summary>
internal sealed class AxisOrder(IReadOnlyList<Axis> axes)
{
    public IReadOnlyList<Axis> Axes => axes;

    public static AxisOrder Parse(string text)
    {
        var words = text.Split(',', StringSplitOptions.TrimEntries);
        List<Axis> axes = [.. words.Select(word => word.ToLowerInvariant().TrimEnd('s') switch
        {
            "asset" => Axis.Assets,
            "frame" or "time" => Axis.Frames,
            "row" or "channel" => Axis.Rows,
            "column" or "col" => Axis.Columns,
            _ =>
                throw new InputException(
                    $"{ReadKeys.Axes} {text}: {Words.Quote(word)} is not one of assets, frames, rows and columns."),
        })];
        return axes.Distinct().Count() == axes.Count
            ? new AxisOrder(axes)
            : throw new InputException($"{ReadKeys.Axes} {text} names an axis twice.");
    }

    /// <summary>The usual meaning of so many axes, or null when there is none.</summary>
    public static AxisOrder? Default(int rank, bool matlab) => rank switch
    {
        <= 2 => new([Axis.Rows, Axis.Columns]),
        3 when matlab => new([Axis.Rows, Axis.Columns, Axis.Frames]),
        4 when matlab => new([Axis.Rows, Axis.Columns, Axis.Frames, Axis.Assets]),
        3 => new([Axis.Frames, Axis.Rows, Axis.Columns]),
        4 => new([Axis.Assets, Axis.Frames, Axis.Rows, Axis.Columns]),
        _ => null,
    };

    public bool Has(Axis axis) => axes.Contains(axis);

    public AxisOrder Without(Axis axis) => new([.. axes.Where(other => other != axis)]);

    /// <summary>The shape with one length per axis, or null when it cannot have these axes.</summary>
    /// <param name="shape">The array's shape.</param>
    /// <param name="matlab">MATLAB leaves out trailing axes of length 1.</param>
    public int[]? Fit(int[] shape, bool matlab)
    {
        if (shape.Length <= axes.Count)
        {
            return shape.Length == axes.Count || matlab || axes is [Axis.Rows, Axis.Columns]
                ? [.. shape, .. Enumerable.Repeat(1, axes.Count - shape.Length)]
                : null;
        }

        if (shape.Skip(axes.Count).All(length => length == 1))
        {
            return shape[..axes.Count];
        }

        int[] squeezed = [.. shape.Where(length => length != 1)];
        return squeezed.Length == axes.Count ? squeezed : null;
    }

    public override string ToString() => string.Join(',', axes).ToLowerInvariant();
}
