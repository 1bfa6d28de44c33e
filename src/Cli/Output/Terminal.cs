using System.Globalization;
using System.Text.RegularExpressions;

namespace GridCV.Cli.Output;

/// <summary>Text for people. Control characters are replaced, since the text may quote users' files.</summary>
internal static partial class Terminal
{
    private static readonly Lock Gate = new();
    private static string _status = "";

    /// <summary>Whether standard error is a terminal that can redraw a line.</summary>
    public static bool CanRedraw => !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    /// <summary>What blanks the status line, and returns the cursor to its start.</summary>
    private static string ErasedStatus => _status.Length > 0 ? $"\r{new string(' ', _status.Length)}\r" : "";

    /// <summary>A result, on standard output.</summary>
    public static void Result(string text) => Write(Console.Out, text);

    /// <summary>What is going on, on standard error.</summary>
    public static void Progress(string text) => Write(Console.Error, text);

    /// <summary>Something that the user should know, on standard error.</summary>
    public static void Notice(string text) => Write(Console.Error, $"note: {Indent(text)}");

    /// <summary>Something that the user must not miss, on standard error.</summary>
    public static void Warning(string text) => Write(Console.Error, $"WARNING: {Indent(text)}");

    public static void Notices(IEnumerable<string> notices)
    {
        foreach (var notice in notices)
        {
            Notice(notice);
        }
    }

    /// <summary>An error may quote a word of the command line, so the password of any URL is taken out.</summary>
    public static void Error(string text) =>
        Write(Console.Error, $"error: {Indent(Credentials().Replace(text, "://***@"))}");

    /// <summary>
    /// Redraws the last line of the terminal, which stays below whatever else is written. Empty text removes it.
    /// </summary>
    public static void Status(string text)
    {
        lock (Gate)
        {
            if (text != _status)
            {
                // Spaces cover the rest of the old text, because not every console knows the ANSI code that erases it.
                Console.Error.Write(text.Length > 0 ? $"\r{text.PadRight(_status.Length)}" : ErasedStatus);
                _status = text;
            }
        }
    }

    /// <summary>Replaces control characters, line breaks apart, and the marks that reverse text.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => c switch
    {
        '\n' => c,
        '\t' => ' ',
        (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069') => '?',
        _ => char.GetUnicodeCategory(c) == UnicodeCategory.Control ? '?' : c,
    }));

    [GeneratedRegex(@":/+(?!USER:PASSWORD@)[^\s/:]*:\S*@")]
    private static partial Regex Credentials();

    // Later lines are indented, so that a line break in a name cannot pass for a message of its own.
    private static string Indent(string text) => text.ReplaceLineEndings("\n  ");

    private static void Write(TextWriter writer, string text)
    {
        lock (Gate)
        {
            Console.Error.Write(ErasedStatus);
            writer.WriteLine(Printable(text));
            Console.Error.Write(_status);
        }
    }
}
