using System.Buffers.Binary;
using System.Text;
using GridCV.Formats.Arrays;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Matlab;

/// <summary>
/// MAT level 5, as MATLAB's -v6 and -v7 and scipy write it: nested elements, each behind a tag with its type and size.
/// </summary>
internal sealed class Mat5Reader
{
    private const int Matrix = 14;
    private const int Compressed = 15;
    private const int MaxSmallElement = 1 << 22;

    private readonly ArrayFile _arrays;
    private readonly Stream _stream;
    private readonly bool _bigEndian;

    private Mat5Reader(ArrayFile arrays, Stream stream, bool bigEndian)
    {
        _arrays = arrays;
        _stream = stream;
        _bigEndian = bigEndian;
    }

    public static List<Variable> Read(ArrayFile arrays)
    {
        var file = arrays.File;
        var stream = arrays.KeepOpen(file.OpenAt(126));
        var top = new Mat5Reader(arrays, stream, bigEndian: stream.ReadByte() == 'M');
        var variables = new List<Variable>();
        for (long next = 128; next < file.Length;)
        {
            stream.Position = next;
            var tag = top.ReadTag(file.Length);
            if (tag.Type == Compressed)
            {
                // Not padded, unlike every other element.
                next = tag.Start + tag.Length;
                var inflated = arrays.KeepOpen(new InflatedElement(file, tag.Start, tag.Length));
                var inner = new Mat5Reader(arrays, inflated, top._bigEndian);
                var matrix = inner.ReadTag(long.MaxValue);
                Limits.RequireInflatable("a variable", matrix.Length, tag.Length);
                inflated.End = matrix.Start + matrix.Length;
                variables.Add(inner.ReadMatrix(matrix, name: null, depth: 1));
                inflated.ReleaseFile();
            }
            else
            {
                next = tag.Next;
                variables.Add(top.ReadMatrix(tag, name: null, depth: 1));
            }
        }

        // MATLAB keeps its objects' internal data in a last variable without a name.
        return [.. variables.Where(variable => variable.Name is not "")];
    }

    private Variable ReadMatrix(Tag matrix, string? name, int depth)
    {
        _arrays.CountItem(depth);
        if (matrix.Type != Matrix)
        {
            throw new InvalidDataException($"an element of type {matrix.Type} stands where an array belongs");
        }

        if (matrix.Length == 0)
        {
            return MatlabVariables.Empty(name ?? "");
        }

        var end = matrix.Start + matrix.Length;
        var flags = ReadIntegers(end) is [var first, _]
            ? first
            : throw new InvalidDataException("an array has no flags");
        var arrayClass = flags & 0xFF;
        var shape = arrayClass == 17 ? [1, 1] : ReadIntegers(end);
        var ownName = Encoding.UTF8.GetString(ReadSmall(end));
        name ??= ownName;
        return arrayClass switch
        {
            1 => ReadCells(name, shape, end, depth),
            2 => ReadStructs(name, shape, end, depth),
            4 => new OtherVariable(name, OtherVariable.Text),
            5 => new OtherVariable(name, MatlabVariables.Sparse),
            >= 6 and <= 15 =>
                (flags & 0x800) != 0
                    ? new OtherVariable(name, MatlabVariables.Complex)
                    : ReadNumbers(name, shape, end, depth),
            3 or 16 or 17 or 18 => new OtherVariable(name, MatlabVariables.Object),
            _ => throw new InvalidDataException($"{name} is of the unknown class {arrayClass}"),
        };
    }

    private CellArray ReadCells(string name, int[] shape, long end, int depth)
    {
        var items = new List<Variable>();
        for (var count = Limits.Count(shape, 1); items.Count < count;)
        {
            items.Add(ReadChild($"{name}{{{items.Count + 1}}}", end, depth));
        }

        return new CellArray(name, shape, items);
    }

    private Variable ReadStructs(string name, int[] shape, long end, int depth)
    {
        var width = ReadIntegers(end) is [>= 0 and var only]
            ? only
            : throw new InvalidDataException($"{name} has no field names");
        List<string> fields =
            [
                .. ReadSmall(end)
                    .Chunk(Math.Max(width, 1))
                    .Select(bytes => Encoding.UTF8.GetString(bytes).Split('\0')[0]),
            ];
        return MatlabVariables.Structs(name, shape, fields, (_, _, valueName) => ReadChild(valueName, end, depth));
    }

    private Variable ReadChild(string name, long end, int depth)
    {
        var tag = ReadTag(end);
        var child = ReadMatrix(tag, name, depth + 1);
        _stream.Position = tag.Next;
        return child;
    }

    /// <summary>MATLAB stores values in the smallest type that holds them, whatever the array's class.</summary>
    private NumericArray ReadNumbers(string name, int[] shape, long end, int depth)
    {
        var tag = ReadTag(end);
        var (kind, size) = tag.Type switch
        {
            1 or 3 or 5 => (ElementKind.Signed, 1 << (tag.Type / 2)),
            2 or 4 or 6 => (ElementKind.Unsigned, 1 << ((tag.Type / 2) - 1)),
            7 => (ElementKind.Float, 4),
            9 => (ElementKind.Float, 8),
            12 => (ElementKind.Signed, 8),
            13 => (ElementKind.Unsigned, 8),
            _ => throw new InvalidDataException($"{name} has values of the unknown type {tag.Type}"),
        };
        if (Limits.Count(shape, size) * size != tag.Length)
        {
            throw new InvalidDataException(
                $"{name} claims to be {Words.Shape(shape)}, but holds {tag.Length / size:N0} values");
        }

        var type = new ElementType(kind, size, _bigEndian);
        if (_stream is not InflatedElement inflated)
        {
            return new NumericArray(
                name, shape, ColumnMajor: true, () => new StreamValues(_arrays.File.OpenAt(tag.Start), type))
            {
                RandomAccess = true,
            };
        }

        if (depth > 1)
        {
            inflated.VerifyOnRelease = true;
        }

        return new NumericArray(name, shape, ColumnMajor: true, () =>
        {
            inflated.Position = tag.Start;
            return new StreamValues(inflated, type, leaveOpen: true) { Check = depth == 1 ? inflated.Verify : null };
        });
    }

    private int[] ReadIntegers(long end) =>
        [.. ReadSmall(end).Chunk(4).Where(bytes => bytes.Length == 4).Select(bytes => (int)Word(bytes))];

    private byte[] ReadSmall(long end)
    {
        var tag = ReadTag(end);
        var bytes = tag.Length <= MaxSmallElement
            ? new byte[tag.Length]
            : throw new InvalidDataException("an array's header is too long");
        _stream.ReadExactly(bytes);
        _stream.Position = tag.Next;
        return bytes;
    }

    /// <summary>
    /// Reads the tag of an element that must end by <paramref name="end"/>. Up to four bytes are packed into the tag.
    /// </summary>
    private Tag ReadTag(long end)
    {
        Span<byte> word = stackalloc byte[4];
        _stream.ReadExactly(word);
        var first = Word(word);
        Tag tag;
        if (first >> 16 != 0)
        {
            tag = first >> 16 <= 4
                ? new Tag((int)(first & 0xFFFF), _stream.Position, first >> 16, _stream.Position + 4)
                : throw new InvalidDataException("an element has an impossible tag");
        }
        else
        {
            _stream.ReadExactly(word);
            tag = new Tag((int)first, _stream.Position, Word(word), _stream.Position + ((Word(word) + 7L) & ~7L));
        }

        return tag.Start + tag.Length <= end
            ? tag
            : throw new InvalidDataException(
                $"an element claims {tag.Length:N0} bytes, but only {Math.Max(end - tag.Start, 0):N0} follow");
    }

    private uint Word(ReadOnlySpan<byte> bytes) =>
        _bigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);

    private readonly record struct Tag(int Type, long Start, long Length, long Next);
}
