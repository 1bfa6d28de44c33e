using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Excel;

/// <summary>One worksheet of an Excel workbook.</summary>
internal sealed class Worksheet : Sheet
{
    /// <summary>The workbook's text is held in memory, so its parts get a tighter limit than arrays.</summary>
    private const long MaxPartBytes = 4L << 30;
    private const long MaxSharedTextBytes = 256 << 20;
    private const long MaxCells = 1 << 27;

    private readonly int _index;

    private Worksheet(InputFile file, int index)
        : base(file) => _index = index;

    /// <summary>The sheet with this name; without a name, the one with the most numbers among its first rows.</summary>
    public static Sheet Choose(InputFile file, SheetRequest request, ReadContext context)
    {
        var name = request.Name;
        var option = request.Option;
        CheckParts(file);
        var sheets = InputFile.CallLibrary(() => List(file));
        var named = sheets.FindIndex(sheet => sheet.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        if (named >= 0)
        {
            return new Worksheet(file, named);
        }

        if (sheets.Count == 0 || (name is not null && !request.NameMayBeColumn))
        {
            throw file.Fault(
                $"has no worksheet named {Words.Quote(name)}. It has "
                + $"{Words.Some(sheets.Select(sheet => sheet.Name))}.");
        }

        var filled = sheets.Where(sheet => sheet.Numbers > 0).ToList();
        if (filled.Count <= 1)
        {
            return new Worksheet(file, filled.Count == 0 ? 0 : filled[0].Index);
        }

        // A sheet of readings has many more numbers than a sheet of lives or notes.
        var fitting = request.IsWanted is not { } isWanted
            ? filled.Where(sheet => 4 * sheet.Numbers > filled.Max(other => other.Numbers)).ToList()
            : [.. filled.Where(sheet => isWanted(new Worksheet(file, sheet.Index)))];
        if (fitting is not [var only])
        {
            throw file.Fault(
                $"has several worksheets with numbers: {Words.Some(filled.Select(sheet => sheet.Name))}. " +
                (option is null ? "Save the right one as a file of its own." : $"Choose one with {option}."));
        }

        context.Guesses.Add(
            file,
            $"the worksheet {Words.Quote(only.Name)} is read",
            "no other fits as well",
            option is { } key ? [key] : []);
        return new Worksheet(file, only.Index);
    }

    public override RowReader Rows() => InputFile.CallLibrary(() =>
    {
        var reader = OpenWorkbook(File);
        for (var i = 0; i < _index; i++)
        {
            reader.NextResult();
        }

        if ((long)reader.RowCount * reader.FieldCount is > MaxCells and var cells)
        {
            reader.Dispose();
            throw File.Fault(
                $"has a worksheet that spans {cells:N0} cells, past the limit of {MaxCells:N0}. Delete "
                + "its stray cells.");
        }

        return new WorksheetRows(reader);
    });

    private static IExcelDataReader OpenWorkbook(InputFile file)
    {
        // The library asks for legacy code pages by number.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var stream = file.Open();
        try
        {
            return ExcelReaderFactory.CreateReader(stream);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    private static List<(int Index, string Name, int Numbers)> List(InputFile file)
    {
        var sheets = new List<(int, string, int)>();
        using var reader = OpenWorkbook(file);
        for (var more = reader.ResultsCount > 0; more; more = reader.NextResult())
        {
            var numbers = 0;
            for (var row = 0; reader.ResultsCount > 1 && row < 1000 && reader.Read(); row++)
            {
                numbers += Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)
                    .Count(value => value is double || (value is string text && NumberParser.IsNumber(text)));
            }

            sheets.Add((sheets.Count, reader.Name ?? "", numbers));
        }

        return sheets;
    }

    private static void CheckParts(InputFile file)
    {
        using var stream = file.Open();
        if (stream.ReadByte() != 'P')
        {
            return;
        }

        using var archive = new ZipArchive(stream);
        foreach (var entry in archive.Entries.Where(
            entry => entry.FullName.EndsWith(".xml", StringComparison.OrdinalIgnoreCase)))
        {
            var limit = entry.FullName.Contains("worksheets/", StringComparison.OrdinalIgnoreCase)
                ? MaxPartBytes
                : MaxSharedTextBytes;
            if (entry.Length > limit)
            {
                throw new UnsupportedFileException(
                    $"{entry.FullName} unpacks to {entry.Length:N0} bytes, past the limit of {limit:N0}",
                    "Save it as CSV");
            }

            using var member = new ZipMember(entry, file.Length);
            member.Verify();
        }
    }

    private sealed class WorksheetRows(IExcelDataReader reader) : RowReader
    {
        public override ReadOnlySpan<char> this[int column] => Value(column) switch
        {
            null => default,
            string text => text.AsSpan().Trim(),
            DateTime { Year: < 1900 } time => time.ToString("HH:mm:ss.FFF", CultureInfo.InvariantCulture),
            DateTime { TimeOfDay.Ticks: 0 } day => day.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            DateTime date => date.ToString("yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture),
            TimeSpan span =>
                string.Create(CultureInfo.InvariantCulture, $"{(long)span.TotalHours}:{span:mm\\:ss\\.fff}"),
            var other => Convert.ToString(other, CultureInfo.InvariantCulture),
        };

        public override bool IsEmpty(int column) => Value(column) is not double && base.IsEmpty(column);

        public override double? Stored(int column) => Value(column) switch
        {
            double number => number,
            int number => number,
            _ => null,
        };

        public override bool NextOrBlank()
        {
            var more = InputFile.CallLibrary(reader.Read);
            Line++;
            Count = more ? reader.FieldCount : 0;
            return more;
        }

        public override void Dispose() => reader.Dispose();

        private object? Value(int column) => column < Count ? reader.GetValue(column) : null;
    }
}
