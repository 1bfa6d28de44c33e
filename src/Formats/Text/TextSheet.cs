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
        RefuseOctaveArrays();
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

    /// <summary>
    /// Octave's own text format describes each variable in comments. It writes a plain matrix as its rows, but anything
    /// else as a list of numbers that only those comments give a shape.
    /// </summary>
    private void RefuseOctaveArrays()
    {
        using var lines = Lines();
        var variables = 0;
        var previous = "";
        while (lines.Next() && (variables > 0 || lines.Number <= 3))
        {
            var isType = previous.StartsWith("# name: ", StringComparison.Ordinal) && lines.Text.StartsWith("# type: ");
            variables += isType ? 1 : 0;
            var isPlain = !isType || lines.Text["# type: ".Length..] is "matrix" or "scalar";
            if (variables > 1 || !isPlain || (variables > 0 && lines.Text.StartsWith("# ndims: ")))
            {
                throw new UnsupportedFileException(
                    "it is in Octave's text format, and holds more than one plain matrix", "Save it with save -v7");
            }

            previous = lines.Text.StartsWith('#') ? lines.Text.ToString() : "";
        }
    }

    private LineReader Lines() =>
        new(new StreamReader(File.Open(), _encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 14));
}
