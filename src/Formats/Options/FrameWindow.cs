using System.Globalization;
using GridCV.Engine;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Options;

/// <summary>The region of each frame to keep, and the blocks of pixels to average.</summary>
internal sealed class FrameWindow(PositionRanges? crop, FrameSize bin)
{
    public bool IsWhole => crop is null && bin == new FrameSize(1, 1);

    public static FrameWindow Parse(string? crop, string? bin)
    {
        var region = crop is null ? null : PositionRanges.TryParse(crop);
        if (crop is not null && region is not { Parts.Count: 2 })
        {
            throw new InputException(
                $"{ReadKeys.Crop} {crop} is not a range of rows and a range of columns, from 1, such as 10-49,20-39.");
        }

        var sides = (bin ?? "1").Split(['x', 'X', ','])
            .Select(side => int.TryParse(side, CultureInfo.InvariantCulture, out var length) ? length : 0).ToList();
        return sides is [> 0] or [> 0, > 0]
            ? new FrameWindow(region, new FrameSize(sides[0], sides[^1]))
            : throw new InputException(
                $"{ReadKeys.Bin} {bin} is not a whole number above zero, or rows by columns such as 4x2.");
    }

    public PlacedWindow Over(FrameSize source)
    {
        var (rows, columns) = crop is null
            ? ((First: 1, Last: source.Rows), (First: 1, Last: source.Columns))
            : (crop.Parts[0], crop.Parts[1]);
        if (rows.Last > source.Rows || columns.Last > source.Columns)
        {
            throw new InputException(
                $"{ReadKeys.Crop} reaches row {rows.Last} and column {columns.Last}, but the frames are {source}.");
        }

        var region = new FrameSize(rows.Last - rows.First + 1, columns.Last - columns.First + 1);
        return Math.Min(bin.Rows - region.Rows, bin.Columns - region.Columns) > 0
            ? throw new InputException(
                $"{ReadKeys.Bin} {bin.Rows}x{bin.Columns} is larger than the frames, which are {region}.")
            : new PlacedWindow(source, rows.First - 1, columns.First - 1, region, bin);
    }
}
