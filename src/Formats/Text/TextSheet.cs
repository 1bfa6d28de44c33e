using System.Text;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Text;

/// <summary>A text file in any common encoding, with any separator.</summary>
internal sealed class TextSheet : Sheet
{
    private readonly Encoding _encoding;

    public TextSheet(InputFile file, char? separator, ReadContext context)
        : base(file)
    {
        _encoding = TextEncodings.Of(file, context);
        using var lines = Lines();
        Separator = separator ?? Separators.Detect(lines);
    }

    public override bool IsText => true;

    public override char Separator { get; }

    public override RowReader Rows() => new TextRows(Lines(), Separator);

    private LineReader Lines() =>
        new(new StreamReader(File.Open(), _encoding, detectEncodingFromByteOrderMarks: false));
}
