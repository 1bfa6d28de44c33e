using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using GridCV.Formats.Arrays;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;

namespace GridCV.Formats.NumPy;

/// <summary>NumPy's .npy format, versions 1 to 3: a Python dictionary as text, then the values.</summary>
internal static partial class NpyReader
{
    private const int MaxHeaderLength = 1 << 20;

    public static Variable Read(InputFile file)
    {
        using var stream = file.Open();
        var variable = Read("", stream, file.Length, (start, type) => new StreamValues(file.OpenAt(start), type));
        return variable is NumericArray array ? array with { RandomAccess = true } : variable;
    }

    /// <summary>Reads the header of an array that takes up <paramref name="length"/> bytes, header included.</summary>
    public static Variable Read(string name, Stream stream, long length, Func<long, ElementType, ValueReader> open)
    {
        var (header, start) = ReadHeader(stream, length);
        var descr = Descr().Match(header);
        var order = Order().Match(header);
        var sizes = Shape().Match(header);
        if (!descr.Success || !order.Success || !sizes.Success)
        {
            throw new InvalidDataException("its header lacks the array's type, order or shape");
        }

        var code = descr.Groups["code"].Value;
        if (code is not ("f" or "i" or "u" or "b"))
        {
            return new OtherVariable(name, code switch
            {
                "O" =>
                    "pickled Python objects, which can run code and are never read. Save plain arrays, padded with NaN",
                "c" => "complex numbers. Save their real part or their magnitude",
                "" => "an array of records. Save the fields as plain arrays",
                _ => "text, dates or raw bytes, not numbers. Save the readings as an array of numbers",
            });
        }

        var kind = code switch { "f" => ElementKind.Float, "i" => ElementKind.Signed, _ => ElementKind.Unsigned };
        var type =
            new ElementType(kind, Number(descr.Groups["size"].Value), BigEndian: descr.Groups["order"].Value == ">");
        if (!type.IsKnown)
        {
            throw new InvalidDataException($"its header names the unknown type {code}{type.Size}");
        }

        int[] shape = [.. sizes.Groups[1].Value.Split(
            ',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(Number)];
        var bytes = Limits.Count(shape, type.Size) * type.Size;
        if (bytes > length - start)
        {
            throw new InvalidDataException(
                $"an array of {Words.Shape(shape)} needs {bytes:N0} bytes, but only {length - start:N0} follow");
        }

        if (bytes < length - start)
        {
            throw new UnsupportedFileException(
                $"{length - start - bytes:N0} bytes follow its array of {Words.Shape(shape)}",
                "Save one array with numpy.save, or several with numpy.savez");
        }

        return new NumericArray(name, shape, ColumnMajor: order.Groups[1].Value == "True", () => open(start, type));
    }

    private static (string Header, long End) ReadHeader(Stream stream, long length)
    {
        Span<byte> start = stackalloc byte[12];
        start.Clear();
        stream.ReadExactly(start[..8]);
        if (!start[1..].StartsWith("NUMPY"u8))
        {
            throw new InvalidDataException("an array has no NumPy header");
        }

        if (start[6] is < 1 or > 3)
        {
            throw new UnsupportedFileException(
                $"it is in version {start[6]} of the NumPy format", "Save it in version 1, 2 or 3");
        }

        var used = start[6] == 1 ? 10 : 12;
        stream.ReadExactly(start[8..used]);
        var size = BinaryPrimitives.ReadUInt32LittleEndian(start[8..]);
        if (size > Math.Min(MaxHeaderLength, length - used))
        {
            throw new InvalidDataException($"it claims a header of {size:N0} bytes");
        }

        var text = new byte[size];
        stream.ReadExactly(text);
        return (Encoding.Latin1.GetString(text), used + size);
    }

    /// <summary>Python 2 wrote long integers as <c>2L</c>.</summary>
    private static int Number(string text) =>
        int.TryParse(text.TrimEnd('L'), NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw (text.All(char.IsAsciiDigit) && text is not ""
                ? new UnsupportedFileException(
                    $"it has the size {Words.Quote(text)}, past the limit of {int.MaxValue:N0}", Limits.SplitIt)
                : new InvalidDataException($"its header has {Words.Quote(text)} where a size belongs"));

    [GeneratedRegex("""['"]descr['"]\s*:\s*(?:\[|['"](?<order>[<>|=]?)(?<code>[a-zA-Z])(?<size>[^'"]{0,20})['"])""")]
    private static partial Regex Descr();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex Order();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\(([^()]*)\)""")]
    private static partial Regex Shape();
}
