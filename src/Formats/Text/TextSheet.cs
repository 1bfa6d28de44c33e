using System.Text;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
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
        if (separator is null && Separator != '\0')
        {
            var name = Separator switch { ' ' => "blanks", '\t' => "tabs", var other => $"\"{other}\"" };
            context.Guesses.AddRoutine(
                file, $"the cells are split at {name}", "that sets its numbers apart", ReadKeys.Separator);
        }
    }

    public override bool IsText => true;

    public override char Separator { get; }

    public override RowReader Rows() => new TextRows(Lines(), Separator);

    private LineReader Lines() =>
        new(new StreamReader(File.Open(), _encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 14));
}
