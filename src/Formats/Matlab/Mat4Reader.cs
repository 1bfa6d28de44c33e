using System.Buffers.Binary;
using System.Text;
using GridCV.Formats.Arrays;
using GridCV.Formats.Files;

namespace GridCV.Formats.Matlab;

/// <summary>
/// MAT level 4: matrices one after another, each behind five integers and a name. The format has no signature.
/// </summary>
internal static class Mat4Reader
{
    private const int HeaderLength = 20;

    public static bool Recognises(ReadOnlySpan<byte> head) =>
        head.Length > HeaderLength && Header.Parse(head) is not null;

    public static List<Variable> Read(ArrayFile arrays)
    {
        var file = arrays.File;
        var variables = new List<Variable>();
        var bytes = new byte[HeaderLength];
        using var stream = file.Open();
        while (stream.Position < file.Length)
        {
            arrays.CountItem(depth: 1);
            stream.ReadExactly(bytes);
            var header = Header.Parse(bytes)
                ?? throw new InvalidDataException($"no matrix starts at byte {stream.Position - HeaderLength}");
            var nameBytes = new byte[header.NameLength];
            stream.ReadExactly(nameBytes);
            var name = Encoding.Latin1.GetString(nameBytes).TrimEnd('\0');
            var start = stream.Position;
            var length = Limits.Count(header.Shape, header.Type.Size) * header.Type.Size * (header.IsComplex ? 2 : 1);
            if (length > file.Length - start)
            {
                throw new InvalidDataException(
                    $"{name} needs {length:N0} bytes, but only {file.Length - start:N0} follow");
            }

            variables.Add(header switch
            {
                { Class: 1 } => new OtherVariable(name, OtherVariable.Text),
                { Class: 2 } => new OtherVariable(name, MatlabVariables.Sparse),
                { IsComplex: true } => new OtherVariable(name, MatlabVariables.Complex),
                _ => new NumericArray(
                    name, header.Shape, ColumnMajor: true, () => new StreamValues(file.OpenAt(start), header.Type)),
            });
            stream.Position += length;
        }

        return variables;
    }

    private sealed record Header(ElementType Type, int Class, int[] Shape, bool IsComplex, int NameLength)
    {
        /// <summary>
        /// The first integer's decimal digits are the byte order, a zero, the number type and the matrix class.
        /// </summary>
        public static Header? Parse(ReadOnlySpan<byte> bytes)
        {
            var bigEndian = BinaryPrimitives.ReadInt32BigEndian(bytes) is >= 1000 and < 1100;
            var fields = new int[5];
            for (var i = 0; i < fields.Length; i++)
            {
                fields[i] = bigEndian
                    ? BinaryPrimitives.ReadInt32BigEndian(bytes[(4 * i)..])
                    : BinaryPrimitives.ReadInt32LittleEndian(bytes[(4 * i)..]);
            }

            var code = fields[0] - (bigEndian ? 1000 : 0);
            if (code is < 0 or > 52 || code % 10 > 2 || fields is not [_, >= 0, >= 0, 0 or 1, > 1 and <= 256])
            {
                return null;
            }

            var (kind, size) = (code / 10) switch
            {
                0 => (ElementKind.Float, 8),
                1 => (ElementKind.Float, 4),
                2 => (ElementKind.Signed, 4),
                3 => (ElementKind.Signed, 2),
                4 => (ElementKind.Unsigned, 2),
                _ => (ElementKind.Unsigned, 1),
            };
            return new Header(new(kind, size, bigEndian), code % 10, [fields[1], fields[2]], fields[3] == 1, fields[4]);
        }
    }
}
