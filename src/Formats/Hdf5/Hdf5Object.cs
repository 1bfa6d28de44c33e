using GridCV.Formats.Files;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Hdf5;

/// <summary>A group, dataset or named type of an HDF5 file, as the messages in its header describe it.</summary>
internal sealed class Hdf5Object
{
    /// <summary>The flag of a message that only says where the real one is.</summary>
    private const int Shared = 2;

    private readonly List<(Hdf5Message Kind, int Flags, Hdf5Bytes Body)> _messages = [];

    public Hdf5Object(Hdf5File file, long address)
    {
        File = file;
        Address = address;
        var start = file.Read(address, 6);
        if (start.Rest.StartsWith("OHDR"u8))
        {
            ReadVersion2(flags: start.Skip(5).Byte());
        }
        else if (start.Byte() == 1)
        {
            var size = file.Read(address + 8, 4).Number(4);
            ReadBlocks(file.Read(address + 16, size), kindSize: 2, padding: 3, file.Read);
        }
        else
        {
            throw new InvalidDataException($"no object stands at address {address:N0}");
        }
    }

    public Hdf5File File { get; }

    public long Address { get; }

    public bool IsDataset => Has(Hdf5Message.Layout);

    public bool IsGroup => Has(Hdf5Message.SymbolTable) || Has(Hdf5Message.LinkInfo);

    /// <summary>The message that a shared one stands for, such as the type that several datasets use.</summary>
    public static Hdf5Bytes Unshare(Hdf5Bytes pointer, Hdf5Message kind)
    {
        var version = pointer.Byte();
        if (pointer.Byte() == 1 && version > 2)
        {
            throw new UnsupportedFileException(
                "it keeps its types and shapes in a table of shared messages", "Copy its arrays into a new file");
        }

        var file = pointer.File;
        var owner = new Hdf5Object(file, pointer.Skip(version == 1 ? 6 + file.LengthSize : 0).Address());
        return owner._messages.Find(message => message.Kind == kind && (message.Flags & Shared) == 0).Body
            ?? throw new InvalidDataException("a shared type or shape is not where it is said to be");
    }

    public bool Has(Hdf5Message kind) => _messages.Exists(message => message.Kind == kind);

    public IEnumerable<Hdf5Bytes> All(Hdf5Message kind) =>
        from message in _messages
        where message.Kind == kind
        select (message.Flags & Shared) == 0 ? message.Body.Restarted() : Unshare(message.Body.Restarted(), kind);

    public Hdf5Bytes? Find(Hdf5Message kind) => All(kind).FirstOrDefault();

    public Hdf5Bytes Require(Hdf5Message kind) =>
        Find(kind) ?? throw new InvalidDataException($"a dataset lacks its {Names.Of(kind)}");

    /// <summary>
    /// The links or attributes: those in the header, and those that a heap holds when there are many.
    /// </summary>
    public IEnumerable<Hdf5Bytes> AllWithHeap(Hdf5Message kind)
    {
        var areLinks = kind == Hdf5Message.Link;
        if (Find(areLinks ? Hdf5Message.LinkInfo : Hdf5Message.AttributeInfo) is not { } info)
        {
            return All(kind);
        }

        var tracksOrder = (info.Skip(1).Byte() & 1) != 0;
        var address = info.Skip(!tracksOrder ? 0 : areLinks ? 8 : 2).Address();
        if (address == Hdf5Bytes.Undefined)
        {
            return All(kind);
        }

        // In the record of a link, the hash of its name comes before its place in the heap.
        var heap = new FractalHeap(File, address);
        return BTrees.Version2(File, info.Address())
            .Select(record => heap.Find(record.Skip(areLinks ? 4 : 0))).OfType<Hdf5Bytes>();
    }

    private void ReadVersion2(int flags)
    {
        var times = (flags & 0x20) == 0 ? 0 : 16;
        var thresholds = (flags & 0x10) == 0 ? 0 : 4;
        var sizeAt = 6 + times + thresholds;
        var sizeWidth = 1 << (flags & 3);
        var size = File.Read(Address + sizeAt, sizeWidth).Number(sizeWidth);
        ReadBlocks(
            File.ReadChecked(Address, sizeAt + sizeWidth + size, "").Skip(sizeAt + sizeWidth),
            kindSize: 1,
            padding: (flags & 4) == 0 ? 0 : 2,
            (address, length) => File.ReadChecked(address, length - Hdf5File.ChecksumSize, "OCHK"));
    }

    /// <summary>Reads the messages of the first block, and of those in which the header continues.</summary>
    private void ReadBlocks(Hdf5Bytes first, int kindSize, int padding, Func<long, long, Hdf5Bytes> readBlock)
    {
        var blocks = new Queue<Hdf5Bytes>([first]);
        var visited = new HashSet<long>();
        while (blocks.TryDequeue(out var block))
        {
            while (block.Left >= kindSize + 3 + padding)
            {
                var kind = (Hdf5Message)block.Number(kindSize);
                var size = block.Short();
                var flags = block.Byte();
                var body = block.Skip(padding).Part(size);
                if (kind != Hdf5Message.Continuation)
                {
                    _messages.Add((kind, flags, body));
                    continue;
                }

                var address = body.Address();
                blocks.Enqueue(visited.Add(address)
                    ? readBlock(address, body.Length())
                    : throw new InvalidDataException("an object's header continues in a circle"));
            }
        }
    }
}
