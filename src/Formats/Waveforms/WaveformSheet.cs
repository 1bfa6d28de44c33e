using System.Runtime.InteropServices;
using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Waveforms;

/// <summary>Reads the samples in a text file or a worksheet, below any settings and header.</summary>
internal static class WaveformSheet
{
    /// <summary>So many rows show which columns hold numbers, and where the samples start.</summary>
    private const int Compared = 8;

    /// <summary>The numbers, and the header of each column. Times become seconds, and other text is missing.</summary>
    public static (NumericArray Values, string?[] Names) Read(Sheet sheet, ReadContext context)
    {
        var sample = sheet.Sample;
        var width = sample.UsualWidth();
        var last = sample.Where(row => row.Width == width && row.HasNumber).TakeLast(Compared).ToList();
        var isText = Enumerable.Range(0, width).Select(column =>
            last.Exists(row => IsText(row[column], context)) && !last.Exists(row => NumberParser.IsNumber(row[column])))
            .ToArray();
        bool IsData(SampleRow row) => row.HasNumber && row.Width <= width && row.Cells.Length >= width
            && !Enumerable.Range(0, width).Any(column => !isText[column] && IsText(row[column], context));

        // A setting may be a row of numbers too, but it is not followed by more of them.
        bool Starts(int at) => IsData(sample[at]) && sample.Skip(at).Take(Compared).ToList() is var next
            && 2 * next.Count(row => row.Width == width || IsData(row)) > next.Count
            && (width == 1 || next.TrueForAll(row => row.HasNumber));
        var first = Enumerable.Range(0, sample.Count).FirstOrDefault(Starts, -1);
        if (first < 0 || last.Count == 0)
        {
            throw sheet.File.Fault(
                $"holds no rows of numbers. Is it empty but for a header, or does it need {ReadKeys.Separator}?");
        }

        var isTime = Array.ConvertAll(last[^1].Cells[..width], cell => Dates.IsDate(cell));
        var headers = sample.Take(first).Reverse().TakeWhile(row => !row.HasNumber && row.Width == width).ToList();
        var header = headers.LastOrDefault();
        if (first > headers.Count)
        {
            context.Notices.Add(
                sheet.File, $"the numbers start on line {sample[first].Line}; the lines above it are skipped.");
        }

        // pandas heads columns that have no names with 0, 1, 2...
        var counts = sample[first].Cells[..sample[first].Width].SkipWhile(cell => cell is "").Index()
            .All(cell => cell.Item == Words.Number(cell.Index));
        var values = Numbers(sheet, sample[first].Line + (counts && header is null ? 1 : 0), isText, isTime, context);
        var names = Enumerable.Range(0, width).Select(column =>
            isTime[column] ? "time (s)" : header?[column] is { Length: > 0 } name ? name : null);
        return (NumericArray.Of("", [values.Length / width, width], values), [.. names]);
    }

    private static bool IsText(string cell, ReadContext context) =>
        NumberParser.Parse(cell, out _) == NumberKind.Text && !context.MissingValues.Contains(cell);

    private static double[] Numbers(Sheet sheet, long firstLine, bool[] isText, bool[] isTime, ReadContext context)
    {
        var width = isText.Length;
        var numbers = new CellNumbers(sheet, context, mayGroup: context.Options.DecimalMark is not null);
        List<double> values = [];
        using var row = sheet.Rows();
        while (row.Next())
        {
            if (row.Line < firstLine)
            {
                continue;
            }

            if (row.Width > width || (sheet.IsText && row.Count < width))
            {
                throw sheet.File.Fault(
                    $"has {Words.Count(row.Count, "cell")} on line {row.Line}, but {width} on most lines. It is cut "
                    + $"off or damaged, or needs {ReadKeys.Separator}.");
            }

            var start = values.Count <= Limits.FrameValues - width
                ? values.Count
                : throw new UnsupportedFileException(
                    $"it has more than {Limits.FrameValues:N0} samples", Limits.SplitIt);
            CollectionsMarshal.SetCount(values, start + width);
            for (var column = 0; column < width; column++)
            {
                values[start + column] = isTime[column] ? SecondsOf(Dates.Parse(row[column]))
                    : isText[column] ? double.NaN
                    : numbers.Read(row, column);
            }
        }

        return [.. values];
    }

    /// <summary>Only the steps between the times are used, so any order of the date's parts will do.</summary>
    private static double SecondsOf(DateReading time) =>
        !double.IsNaN(time.DayFirst) ? time.DayFirst : double.IsNaN(time.MonthFirst) ? time.YearFirst : time.MonthFirst;
}
