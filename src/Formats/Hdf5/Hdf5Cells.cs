using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using GridCV.Formats.Arrays;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Hdf5;

/// <summary>
/// Elements of one type that lie evenly spaced in the bytes of an HDF5 dataset, such as one field of its records.
/// </summary>
internal sealed record Hdf5Cells(Hdf5File File, byte[] Bytes, Hdf5Type Type, int Count, int Stride, int Offset)
{
    private const int MaxColumns = 1 << 14;

    /// <summary>A cell for each position on the dataset's first axis. Its other axes make each an array.</summary>
    public static Hdf5Cells Of(Hdf5Dataset dataset)
    {
        var bytes = dataset.ReadBytes();
        var shape = dataset.Space.Shape(1);
        var count = bytes.Length == 0 ? 0 : shape.FirstOrDefault(1);
        var stride = bytes.Length / Math.Max(count, 1);
        var type = shape.Length > 1 && count > 0
            ? new Hdf5Type(Hdf5Class.Array, stride) { Item = dataset.Type, Lengths = shape[1..] }
            : dataset.Type;
        return new Hdf5Cells(dataset.Header.File, bytes, type, count, stride, 0);
    }

    public IEnumerable<(string Name, Hdf5Cells Cells)> Members() =>
        Type.Members.Select(member => (member.Name, this with { Type = member.Type, Offset = Offset + member.Offset }));

    /// <summary>The cells of each position in an array type; for any other type, these cells.</summary>
    public List<Hdf5Cells> Items() => Type.Item is not { } item ? [this]
        : Type.Size / item.Size is var count && count <= MaxColumns
            ? [.. Enumerable.Range(0, (int)count)
                .Select(i => this with { Type = item, Offset = Offset + (i * (int)item.Size) })]
            : throw TooWide();

    /// <summary>The columns of records. A nested field is named like axis.x, and an item like band.2.</summary>
    /// <param name="leaveOut">Is told of each field that is neither numbers nor text.</param>
    public List<Column> Columns(Action<string> leaveOut) =>
        Columns("", leaveOut).Take(MaxColumns + 1).ToList() is { Count: <= MaxColumns } all ? all : throw TooWide();

    /// <summary>Null unless the cells are numbers or text. An array of single letters is text too.</summary>
    public Column? ToColumn(string name) => Type switch
    {
        { Element: { Size: sizeof(long), Kind: not ElementKind.Float, Bits: null } type } =>
            Column.OfNumbers(name, Count, NumberAt) with { Text = i => Digits(i, type) },
        { Element: not null } => Column.OfNumbers(name, Count, NumberAt),
        { Class: Hdf5Class.String } or { Item: { Class: Hdf5Class.String, Size: 1 }, Lengths: [_] } =>
            Column.OfText(name, Count, i => TextOf(At(i).Span)),
        { IsText: true } => TextsInHeap() is var texts ? Column.OfText(name, Count, i => texts[i]) : null,
        _ => null,
    };

    /// <summary>What a cell of variable length refers to.</summary>
    public Hdf5Bytes InHeap(int position)
    {
        var reference = new Hdf5Bytes(At(position), File);
        return reference.Number(4) == 0 ? reference.Part(0) : File.GlobalHeapObject(reference);
    }

    private static string TextOf(ReadOnlySpan<byte> bytes) =>
        Encoding.UTF8.GetString(bytes.IndexOf((byte)0) is >= 0 and var end ? bytes[..end] : bytes).Trim();

    private static UnsupportedFileException TooWide() =>
        new($"it has a table past the limit of {MaxColumns:N0} columns", "Save the wide fields as arrays");

    private IEnumerable<Column> Columns(string name, Action<string> leaveOut)
    {
        var parts = Type switch
        {
            { Class: Hdf5Class.Compound } => Members(),
            { Item.Class: not (Hdf5Class.Compound or Hdf5Class.Array), Lengths: [_] } =>
                Items().Select((item, i) => (Words.Number(i + 1), item)),
            _ => null,
        };
        if (parts is not null)
        {
            return parts.SelectMany(part => part.Item2.Columns($"{name}.{part.Item1}".TrimStart('.'), leaveOut));
        }

        if (ToColumn(name) is { } column)
        {
            return [column];
        }

        leaveOut(name);
        return [];
    }

    private ReadOnlyMemory<byte> At(int position) => Bytes.AsMemory((position * Stride) + Offset, (int)Type.Size);

    private double NumberAt(int position)
    {
        Span<byte> bytes = stackalloc byte[(int)Type.Size];
        var number = 0.0;
        At(position).Span.CopyTo(bytes);
        Type.Element!.Value.Convert(bytes, new Span<double>(ref number));
        return number;
    }

    /// <summary>A whole number keeps all its digits, since it may be a name.</summary>
    private string Digits(int position, ElementType type)
    {
        var number = BinaryPrimitives.ReadInt64LittleEndian(At(position).Span);
        number = type.BigEndian ? BinaryPrimitives.ReverseEndianness(number) : number;
        var whole = type.Kind == ElementKind.Signed ? number : (Int128)(ulong)number;
        return whole.ToString(CultureInfo.InvariantCulture);
    }

    private string[] TextsInHeap()
    {
        var texts = new string[Count];
        var room = Limits.Unpacked(File.Input.Length);
        for (var i = 0; i < texts.Length; i++)
        {
            var bytes = InHeap(i).Rest;
            room -= bytes.Length;
            texts[i] = room >= 0 ? TextOf(bytes) : throw Limits.TooBlank("one long text many times over");
        }

        return texts;
    }
}
