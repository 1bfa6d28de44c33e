using System.Buffers;
using System.Text;
using System.Text.Unicode;
using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Text;

/// <summary>Works out how a text file is encoded.</summary>
internal static class TextEncodings
{
    public static bool IsText(ReadOnlySpan<byte> head) =>
        Unicode(head) is not null || !head.ContainsAnyInRange<byte>(0, 6);

    public static Encoding Of(InputFile file, ReadContext context)
    {
        using var stream = file.Open();
        Span<byte> head = stackalloc byte[1024];
        if (Unicode(head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)]) is { } marked)
        {
            return marked;
        }

        var named = context.Options.Encoding is { } name ? Named(name) : null;
        stream.Position = 0;
        if (IsUtf8(stream))
        {
            return Encoding.UTF8;
        }

        if (named is null)
        {
            context.Guesses.Add(file, "the text is taken as Windows-1252", "it is not UTF-8", ReadKeys.Encoding);
        }

        return named ?? Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new Windows1252Fallback());
    }

    private static Encoding Named(string name) => CodePagesEncodingProvider.Instance.GetEncoding(name)
        ?? (name.ToLowerInvariant() is "latin1" or "latin-1" or "iso-8859-1" ? Encoding.Latin1 : null)
        ?? (name.StartsWith("utf", StringComparison.OrdinalIgnoreCase) ? Encoding.UTF8 : null)
        ?? throw new InputException(
            $"{ReadKeys.Encoding} {name} is not a known encoding. Examples are windows-1250, shift_jis and gbk.");

    /// <summary>The encoding that a byte-order mark names, or UTF-16 when every other byte is zero.</summary>
    private static Encoding? Unicode(ReadOnlySpan<byte> head)
    {
        switch (head)
        {
            case [0xEF, 0xBB, 0xBF, ..]: return Encoding.UTF8;
            case [0xFF, 0xFE, 0, 0, ..]: return Encoding.UTF32;
            case [0, 0, 0xFE, 0xFF, ..]: return new UTF32Encoding(bigEndian: true, byteOrderMark: true);
            case [0xFF, 0xFE, ..]: return Encoding.Unicode;
            case [0xFE, 0xFF, ..]: return Encoding.BigEndianUnicode;
            default: break;
        }

        var little = 0;
        var big = 0;
        var pairs = head.Length / 2;
        for (var i = 0; i < pairs; i++)
        {
            little += head.Slice(2 * i, 2) is [>= 9 and < 127, 0] ? 1 : 0;
            big += head.Slice(2 * i, 2) is [0, >= 9 and < 127] ? 1 : 0;
        }

        return little > 0.8 * pairs ? Encoding.Unicode : big > 0.8 * pairs ? Encoding.BigEndianUnicode : null;
    }

    /// <summary>The whole file is checked, since the first accented name may come on its last line.</summary>
    private static bool IsUtf8(Stream stream)
    {
        var bytes = new byte[1 << 12];
        var characters = new char[1 << 12];
        var kept = 0;
        while (stream.Read(bytes, kept, bytes.Length - kept) is > 0 and var count)
        {
            var status = Utf8.ToUtf16(
                bytes.AsSpan(0, kept + count), characters, out var used, out _, replaceInvalidSequences: false,
                isFinalBlock: false);
            if (status == OperationStatus.InvalidData)
            {
                return false;
            }

            kept += count - used;
            bytes.AsSpan(used, kept).CopyTo(bytes);
        }

        return kept == 0;
    }
}
