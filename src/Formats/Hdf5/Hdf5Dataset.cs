using GridCV.Formats.Arrays;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Hdf5;

/// <summary>An HDF5 dataset: its type and shape, what it declares about its values, and the values.</summary>
internal sealed class Hdf5Dataset(Hdf5Object header, Hdf5Links links)
{
    private const int BlockLength = 1 << 16;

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
        // Every dataset is filled with zeros unless it says otherwise, so zero declares nothing. netCDF gives bytes a
        // fill value that is a reading too, and its conventions tell readers to ignore it.
        var fill = type.Size == 1 && Attributes.Has("DIMENSION_LIST")
            ? []
            : type.ToNumbers(FillValue).Where(value => value != 0);
        var codes = Attributes.Numbers("_FillValue").Concat(Attributes.Numbers("missing_value"))
            .Select(code => code < 0 && IsDeclaredUnsigned ? code + Math.ScaleB(1, 8 * type.Size) : code);
        return new ValueCoding(
            [.. fill, .. codes],
            Attributes.Numbers("scale_factor") is [var scale] ? scale : 1,
            Attributes.Numbers("add_offset") is [var offset] ? offset : 0);
    }

    /// <summary>How to convert the values; null unless they are numbers of a kind that is read.</summary>
    public ElementType? Element => Type.Element is { } type && !Space.IsNull
        ? IsDeclaredUnsigned ? type with { Kind = ElementKind.Unsigned } : type
        : null;

    private bool IsDeclaredUnsigned => Type.Element?.Kind == ElementKind.Signed
        && string.Equals(Attributes.Text("_Unsigned"), "true", StringComparison.OrdinalIgnoreCase);

    /// <summary>Starts reading the values as they are stored, in row-major order.</summary>
    /// <param name="type">Their type.</param>
    /// <param name="depth">The number of virtual datasets that led here.</param>
    public ValueReader Open(ElementType type, int depth = 0)
    {
        var input = header.File.Input;
        var shape = Space.Shape(type.Size);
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
            case Hdf5Layout.Virtual sources:
                return new MemoryValues(VirtualDataset.Read(this, sources, type, links, depth));
            case var _ when size > Limits.Unpacked(input.Length):
                throw Limits.TooBlank($"an array of {Words.Shape(shape)}");
            case Hdf5Layout.Chunked chunked:
                return ChunkedValues.Open(this, chunked, type);
            default:
                var block = new byte[BlockLength * type.Size];
                return new BlockValues(BlockLength, type, _ => Fill(block));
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
