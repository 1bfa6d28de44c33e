using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Matrices;

/// <summary>
/// Finds the matrix in a camera's export, whoever made it: the largest run of rows of numbers, all of one width.
/// Settings, titles and summaries around it are left out, and so are a row and a column that only number or name the
/// others.
/// </summary>
internal static class MatrixReader
{
    public static NumericArray Read(Sheet sheet, ReadContext context)
    {
        var file = sheet.File;
        var scan = new BlockScanner(sheet, context);
        var blocks = scan.Blocks;
        var main = blocks.MaxBy(block => (block.Numbers, block.FirstLine))
            ?? throw file.Fault(
                $"holds no rows of numbers. Is it empty but for a header, or does it need {ReadKeys.Separator}?");
        scan.RefuseTextBeside(main);
        var frames = blocks.Where(
            block => (block.Cells, block.Width, block.Rows) == (main.Cells, main.Width, main.Rows))
            .ToList();
        if (blocks.Except(frames).FirstOrDefault(other => IsPieceOf(main, other)) is { } piece)
        {
            var (upper, lower) = piece.FirstLine < main.FirstLine ? (piece, main) : (main, piece);
            throw file.Fault(upper.Cells == lower.Cells
                ? $"has {upper.Rows} rows of numbers from line {upper.FirstLine}, then text, then {lower.Rows} more " +
                  $"from line {lower.FirstLine}. Remove what interrupts the matrix."
                : $"has {Words.Count(lower.Cells, "cell")} on line {lower.FirstLine}, but {upper.Cells} on line " +
                  $"{upper.LastLine}. It is cut off or damaged, or needs {ReadKeys.Separator}.");
        }

        frames = frames is [var single] ? single.SplitAtBlankLines() : frames;
        var size = MatrixEdges.Trim(frames, sheet, context);
        if (frames[0].FirstLine > 1 && sheet.RowsAbove(frames[0].FirstLine) is [_, ..] above)
        {
            MatrixEdges.CheckStatedSize(above, size);
            context.Notices.Add(
                file, $"the matrix starts on line {frames[0].FirstLine}; the lines above it are skipped.");
        }

        if (frames.Count == 1)
        {
            return NumericArray.Of("", [size.Rows, size.Columns], frames[0].Values);
        }

        context.Guesses.Add(
            file, $"its blocks of {size} are taken as successive frames", "they have one size", ReadKeys.Axes);
        var values = new double[Limits.StreamLength(frames.Count, size)];
        foreach (var (i, frame) in frames.Index())
        {
            frame.Values.CopyTo(values.AsMemory(i * size.Length));
        }

        return NumericArray.Of("", [frames.Count, size.Rows, size.Columns], values);
    }

    /// <summary>
    /// True when leaving the other block out would lose part of the matrix, rather than a size, a setting or a summary.
    /// </summary>
    private static bool IsPieceOf(NumberRows main, NumberRows other) =>
        other.FirstLine == main.LastLine + 1
        || (other.Width == main.Width && main.Width > 2)
        || (other.Width > 4 && (other.LastLine + 1 == main.FirstLine || 4 * other.Numbers > main.Numbers)
            && !other.IsNumbering)
        || (other.Rows > 2 && 4 * other.Numbers > main.Numbers);
}
