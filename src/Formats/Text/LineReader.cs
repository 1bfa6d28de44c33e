using GridCV.Formats.Files;

namespace GridCV.Formats.Text;

/// <summary>Reads lines that end in LF, CRLF or CR into one buffer, up to a limit on their length.</summary>
internal sealed class LineReader(TextReader source) : IDisposable
{
    private char[] _buffer = new char[1 << 12];
    private int _start;
    private int _length;
    private int _next;
    private int _filled;
    private bool _ended;

    /// <summary>The number of lines read so far.</summary>
    public long Number { get; private set; }

    /// <summary>The current line, without its ending.</summary>
    public ReadOnlySpan<char> Text => _buffer.AsSpan(_start, _length);

    public bool Next()
    {
        _start = _next;
        return Extend();
    }

    /// <summary>Adds the next line to the current one, for a quoted cell with a line break in it.</summary>
    public bool Extend()
    {
        var own = _next - _start;
        var searched = _next - _start;
        while (true)
        {
            var rest = _buffer.AsSpan(_start + searched, _filled - _start - searched);
            var at = rest.IndexOfAny('\r', '\n');

            // A CR that ends the buffer may be half of a CRLF.
            if (at >= 0 && (_ended || at + 1 < rest.Length || rest[at] == '\n'))
            {
                _length = searched + at;
                _next = _start + _length + (rest[at..] is ['\r', '\n', ..] ? 2 : 1);
                break;
            }

            if (_ended)
            {
                if (_filled - _start == own)
                {
                    return false;
                }

                _length = _filled - _start;
                _next = _filled;
                break;
            }

            searched += at >= 0 ? at : rest.Length;
            Fill();
        }

        CheckLength(_length);
        Number++;
        return true;
    }

    public void Dispose() => source.Dispose();

    private void CheckLength(int length)
    {
        if (length > Limits.LineLength)
        {
            throw new UnsupportedFileException(
                $"line {Number + 1} is past the limit of {Limits.LineLength:N0} characters",
                "Write a row on each line, or save the numbers as an array");
        }
    }

    private void Fill()
    {
        var target = _buffer;
        if (_filled - _start > _buffer.Length / 2)
        {
            // Room for the longest line and its ending, and no more.
            CheckLength(_filled - _start - 1);
            var length = Math.Min(_buffer.Length * 2, Limits.LineLength + 2);
            target = length > _buffer.Length ? new char[length] : _buffer;
        }

        _buffer.AsSpan(_start, _filled - _start).CopyTo(target);
        _buffer = target;
        _filled -= _start;
        _next -= _start;
        _start = 0;
        var count = source.ReadBlock(_buffer.AsSpan(_filled));
        _filled += count;
        _ended = count == 0;
    }
}
