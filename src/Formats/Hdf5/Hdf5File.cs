using System.Buffers.Binary;
using System.Text;
using GridCV.Formats.Files;

namespace GridCV.Formats.Hdf5;

/// <summary>An open HDF5 file: its superblock, and the bytes at its addresses.</summary>
internal sealed class Hdf5File : IDisposable
{
    public const int ChecksumSize = 4;

    private const int MaxStructureSize = 1 << 30;

    private readonly Stream _stream;

    /// <summary>Where the superblock stands. Addresses count from there.</summary>
    private readonly long _origin;

    /// <summary>The global heap that was used last. A column of text has thousands of cells in each.</summary>
    private (long Address, Dictionary<long, Hdf5Bytes>? Objects) _heap;

    public Hdf5File(InputFile input)
    {
        Input = input;
        _stream = input.Open();
        try
        {
            _origin = FindSuperblock(_stream);
            RootAddress = ReadSuperblock();
        }
        catch
        {
            _stream.Dispose();
            throw;
        }
    }

    public static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0D, 0x0A, 0x1A, 0x0A];

    public InputFile Input { get; }

    public int AddressSize { get; private set; }

    public int LengthSize { get; private set; }

    public long RootAddress { get; }

    /// <summary>The position in the file of so many bytes at an address, provided that the file has them.</summary>
    public long PositionOf(long address, long size)
    {
        if (address < 0 || size < 0)
        {
            throw new InvalidDataException("a structure has no address");
        }

        return size <= Input.Length - _origin - address ? _origin + address : throw new EndOfStreamException();
    }

    public byte[] Load(long address, long size)
    {
        _stream.Position = PositionOf(address, size);
        var bytes = size <= MaxStructureSize
            ? GC.AllocateUninitializedArray<byte>((int)size)
            : throw new InvalidDataException($"a structure claims {size:N0} bytes");
        _stream.ReadExactly(bytes);
        return bytes;
    }

    public Hdf5Bytes Read(long address, long size) => new(Load(address, size), this);

    /// <summary>The fields that follow a structure's signature. The size includes the signature.</summary>
    public Hdf5Bytes Read(long address, long size, string signature) => After(signature, Read(address, size), address);

    /// <summary>The same for a structure that is followed by its checksum. The size leaves that out.</summary>
    public Hdf5Bytes ReadChecked(long address, long size, string signature)
    {
        var whole = Read(address, size + ChecksumSize);
        var body = whole.Part(size);
        var computed = Hdf5Checksums.Lookup3(body.Rest);
        After(signature, body, address);
        return computed == BinaryPrimitives.ReadUInt32LittleEndian(whole.Rest)
            ? body
            : throw new InvalidDataException($"the checksum of the structure at byte {_origin + address:N0} is wrong");
    }

    /// <summary>The contents of a local heap, which holds the names of a group or of external files.</summary>
    public Hdf5Bytes LocalHeap(long address)
    {
        var header = Read(address, 8 + (2 * LengthSize) + AddressSize, "HEAP").Skip(4);
        var size = header.Length();
        return Read(header.Skip(LengthSize).Address(), size);
    }

    /// <summary>The object of a global heap that the next fields name: the heap's address, and an index.</summary>
    public Hdf5Bytes GlobalHeapObject(Hdf5Bytes reference)
    {
        var address = reference.Address();
        var index = reference.Number(4);
        if (_heap.Objects is null || _heap.Address != address)
        {
            _heap = (address, ReadGlobalHeap(address));
        }

        return _heap.Objects.GetValueOrDefault(index)?.Restarted()
            ?? throw new InvalidDataException($"a heap lacks its object {index}");
    }

    public void Dispose() => _stream.Dispose();

    /// <summary>The refusal of a structure whose version is later than those that are read.</summary>
    public static UnsupportedFileException LaterVersion(string structure, int version) => new(
        $"its {structure} is of version {version}",
        "Write it in an earlier format, with h5repack or with libver=\"earliest\" in h5py");

    /// <summary>The superblock follows a user block of 0, 512, 1,024... bytes.</summary>
    private static long FindSuperblock(Stream stream)
    {
        Span<byte> found = stackalloc byte[Signature.Length];
        for (var position = 0L; position + found.Length <= stream.Length; position = Math.Max(512, 2 * position))
        {
            stream.Position = position;
            stream.ReadExactly(found);
            if (found.SequenceEqual(Signature))
            {
                return position;
            }
        }

        throw new InvalidDataException("it has no HDF5 signature");
    }

    private Dictionary<long, Hdf5Bytes> ReadGlobalHeap(long address)
    {
        var size = Read(address, 8 + LengthSize, "GCOL").Skip(4).Length();
        var rest = Read(address, size).Skip(8 + LengthSize);
        var objects = new Dictionary<long, Hdf5Bytes>();
        while (rest.Left >= 8 + LengthSize && rest.Short() is var number and not 0)
        {
            var length = rest.Skip(6).Length();
            objects.TryAdd(number, rest.Part(length));
            rest.Skip(Math.Min(-length & 7, rest.Left));
        }

        return objects;
    }

    private Hdf5Bytes After(string signature, Hdf5Bytes bytes, long address) =>
        Encoding.Latin1.GetString(bytes.Take(signature.Length).Span) == signature
            ? bytes
            : throw new InvalidDataException($"no {signature} structure stands at byte {_origin + address:N0}");

    /// <returns>The address of the root group.</returns>
    private long ReadSuperblock()
    {
        var start = Read(Signature.Length, 8);
        var version = start.Byte();
        if (version > 3)
        {
            throw LaterVersion("superblock", version);
        }

        AddressSize = start.Skip(version < 2 ? 4 : 0).Byte();
        LengthSize = start.Byte();
        if (AddressSize is not (2 or 4 or 8 or 16) || LengthSize is not (2 or 4 or 8 or 16))
        {
            throw new InvalidDataException($"its superblock has fields of {AddressSize} and {LengthSize} bytes");
        }

        return version < 2
            ? Read(24 + (4 * version) + (4 * AddressSize) + LengthSize, AddressSize).Address()
            : ReadChecked(0, 12 + (4 * AddressSize), "").Skip(12 + (3 * AddressSize)).Address();
    }
}
