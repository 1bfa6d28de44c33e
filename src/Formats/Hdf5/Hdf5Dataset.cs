using GridCV.Formats.Arrays;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Hdf5;

/// <summary>An HDF5 dataset: its type and shape, what it declares about its values, and the values.</summary>
internal sealed class Hdf5Dataset(Hdf5Object header, Hdf5Links links)
{
    private const int BlockLength = 1 << 16;
    private const int MaxTableBytes = 1 << 30;

    public Hdf5Object Header => header;

    public Hdf5Type Type { get; } = Hdf5Type.Read(header.Require(Hdf5Message.Datatype));

    public Hdf5Space Space { get; } = Hdf5Space.Read(header.Require(Hdf5Message.Dataspace));

    public Hdf5Attributes Attributes => field ??= new Hdf5Attributes(header);

    /// <summary>True when the values lie in one piece, so that several readers may be open at once.</summary>
    public bool IsInOnePiece => Layout is Hdf5Layout.Contiguous { Address: not Hdf5Bytes.Undefined };

    private Hdf5Layout Layout { get; } = Hdf5Layout.Read(header.Require(Hdf5Message.Layout));

    /// <summary>The bytes of a value that was never written. Empty when they are all zero by default.</summary>
    private byte[] FillValue => field ??= ReadFillValue();

    /// <summary>What the dataset declares about its values, in the attributes of netCDF's conventions.</summary>
    public ValueCoding Coding(ElementType type)
    {
        // netCDF gives bytes a fill value that is a reading too, and its conventions tell readers to ignore it.
        var fill = type.Size == 1 && Attributes.Has("DIMENSION_LIST")
            ? []
            : type.ToNumbers(FillValue).Where(value => IsCode(value, type));
        double[] Stored(string name) => Array.ConvertAll(
            Attributes.Numbers(name),
            code => code < 0 && IsDeclaredUnsigned ? code + Math.ScaleB(1, 8 * type.Size) : code);

        var scale = Attributes.Numbers("scale_factor") is [var factor] ? factor : 1;
        var offset = Attributes.Numbers("add_offset") is [var shift] ? shift : 0;
        var (least, greatest) = Stored("valid_range") is [var low, var high] ? (low, high) : (
            Stored("valid_min").FirstOrDefault(double.NegativeInfinity),
            Stored("valid_max").FirstOrDefault(double.PositiveInfinity));

        // The limits should be stored numbers. Floats beside packed integers are readings, as netCDF-Java takes them.
        string[] limits = ["valid_range", "valid_min", "valid_max"];
        if (type.Kind != ElementKind.Float && (scale != 1 || offset != 0)
            && limits.Any(name => Attributes.Cells(name)?.Type.Class == Hdf5Class.Float))
        {
            least = Math.Round((least - offset) / scale);
            greatest = Math.Round((greatest - offset) / scale);
            (least, greatest) = scale < 0 ? (greatest, least) : (least, greatest);
        }

        return new ValueCoding([.. fill, .. Stored("_FillValue"), .. Stored("missing_value")], scale, offset)
        {
            Valid = least <= greatest ? (least, greatest) : (double.NegativeInfinity, double.PositiveInfinity),
        };
    }

    /// <summary>How to convert the values; null unless they are numbers of a kind that is read.</summary>
    public ElementType? Element =>
        (Type.Item ?? Type) is { Element: { } type, Class: not Hdf5Class.BitField } && !Space.IsNull
            ? IsDeclaredUnsigned ? type with { Kind = ElementKind.Unsigned } : type
            : null;

    /// <summary>The dataset's axes, followed by those of its elements if they are arrays.</summary>
    public int[] Shape(int valueBytes)
    {
        int[] shape = [.. Space.Shape(valueBytes), .. Type.Lengths];
        Limits.Count(shape, valueBytes);
        return shape;
    }

    /// <summary>All elements as they are stored, whatever their type.</summary>
    public byte[] ReadBytes()
    {
        var size = Space.IsNull ? 0 : (double)Limits.Count(Space.Shape(1), 1) * Type.Size;
        if (size > Math.Min(MaxTableBytes, Limits.Unpacked(header.File.Input.Length)))
        {
            throw size > MaxTableBytes
                ? new UnsupportedFileException(
                    $"it has a table past the limit of {MaxTableBytes >> 30} GB", "Save it as Parquet")
                : Limits.TooBlank($"a table of {size:N0} bytes");
        }

        Limits.RequireMemory((long)size);
        return Layout switch
        {
            _ when size == 0 => [],
            Hdf5Layout.Compact compact => new Hdf5Bytes(compact.Bytes, header.File).Take((long)size).ToArray(),
            Hdf5Layout.Contiguous contiguous when IsInOnePiece => header.File.Load(contiguous.Address, (long)size),
            Hdf5Layout.Chunked chunked => ChunkedValues.ReadAll(this, chunked, (int)size),
            Hdf5Layout.Contiguous when !header.Has(Hdf5Message.ExternalFiles) => Fill(new byte[(int)size]),
            _ => throw new UnsupportedFileException(
                "it keeps text or records in other files", "Copy them into an ordinary dataset"),
        };
    }

    private bool IsDeclaredUnsigned => Type.Element?.Kind == ElementKind.Signed
        && string.Equals(Attributes.Text("_Unsigned"), "true", StringComparison.OrdinalIgnoreCase);

    /// <summary>Starts reading the values as they are stored, in row-major order.</summary>
    /// <param name="type">Their type.</param>
    /// <param name="depth">The number of virtual datasets that led here.</param>
    public ValueReader Open(ElementType type, int depth = 0)
    {
        var input = header.File.Input;
        var shape = Shape(type.Size);
        var count = Limits.Count(shape, type.Size);
        var size = count * type.Size;
        switch (Layout)
        {
            case var _ when count == 0:
                return new MemoryValues(default);
            case Hdf5Layout.Compact compact:
                return new StreamValues(new MemoryStream(compact.Bytes.ToArray()), type);
            case Hdf5Layout.Contiguous contiguous when IsInOnePiece:
                return new StreamValues(input.OpenAt(header.File.PositionOf(contiguous.Address, size)), type);
            case Hdf5Layout.Contiguous when header.Find(Hdf5Message.ExternalFiles) is { } list:
                return new StreamValues(new ExternalStorage(list, links, size), type);
            case Hdf5Layout.Virtual when Type.Item is not null:
                throw new UnsupportedFileException(
                    "it has a virtual dataset whose elements are arrays", "Copy it into an ordinary dataset");
            case Hdf5Layout.Virtual sources:
                return new MemoryValues(VirtualDataset.Read(this, sources, type, links, depth));
            case var _ when size > Limits.Unpacked(input.Length):
                throw Limits.TooBlank($"an array of {Words.Shape(shape)}");
            case Hdf5Layout.Chunked chunked:
                return ChunkedValues.Open(this, chunked, type);
            default:
                var block = new byte[Type.Item is null ? BlockLength * type.Size : Type.Size];
                return new BlockValues(block.Length / type.Size, type, _ => Fill(block));
        }
    }

    /// <summary>Sets all these values to the one that stands for those never written.</summary>
    public byte[] Fill(byte[] values)
    {
        Array.Clear(values);
        for (var at = 0; FillValue.Length > 0 && at < values.Length; at += FillValue.Length)
        {
            FillValue.CopyTo(values, at);
        }

        return values;
    }

    /// <summary>
    /// HDF5's own fill value is only what a dataset starts with, and may be a reading such as 0, 1 or 20. It means no
    /// reading if it is a usual code for that: below zero, 99, from 999 up, or the most that a byte holds.
    /// </summary>
    private static bool IsCode(double fill, ElementType type) => fill is < 0 or 99 or >= 999
        || (type.Size == 1 && fill == (type.Kind == ElementKind.Signed ? sbyte.MaxValue : byte.MaxValue));

    private byte[] ReadFillValue()
    {
        var message = header.Find(Hdf5Message.FillValue);
        var isDefined = message?.Byte() switch
        {
            null => false,
            < 3 => message.Skip(2).Byte() != 0,
            _ => (message.Byte() & 0x20) != 0,
        };
        var value = isDefined ? message : header.Find(Hdf5Message.OldFillValue);
        return value is not null && value.NumberOrUndefined(4) == Type.Size ? value.Take(Type.Size).ToArray() : [];
    }
}
