using System.Numerics;
using GridCV.Formats.Files;

namespace GridCV.Formats.Hdf5;

/// <summary>
/// The heap in which a group keeps many links, or an object many attributes. Its blocks form rows of one size each:
/// the first two rows have the starting size, and each later row has twice that of the row before.
/// </summary>
internal sealed class FractalHeap
{
    private readonly Hdf5File _file;
    private readonly long _width;
    private readonly long _startingSize;
    private readonly long _maxDirectSize;
    private readonly int _offsetSize;
    private readonly int _lengthSize;
    private readonly long _root;
    private readonly bool _rootIsDirect;

    public FractalHeap(Hdf5File file, long address)
    {
        _file = file;
        if (file.Read(address, 9, "FRHP").Skip(3).Short() != 0)
        {
            throw new UnsupportedFileException(
                "it compresses the names in its groups", "Copy its arrays into a new file");
        }

        var header = file.ReadChecked(address, 22 + (12 * file.LengthSize) + (3 * file.AddressSize), "FRHP").Skip(6);
        var maxObjectSize = header.Number(4);
        _width = header.Skip((10 * file.LengthSize) + (2 * file.AddressSize)).Short();
        _startingSize = header.Length();
        _maxDirectSize = header.Length();
        _offsetSize = (header.Short() + 7) / 8;
        _root = header.Skip(2).Address();
        _rootIsDirect = header.Short() == 0;
        _lengthSize = Math.Min((BitOperations.Log2((ulong)_maxDirectSize) + 7) / 8, BTrees.BytesFor(maxObjectSize));
        if (_width == 0 || _startingSize <= 0 || _maxDirectSize < _startingSize)
        {
            throw new InvalidDataException("a heap has blocks of no size");
        }
    }

    /// <summary>
    /// The object with this identifier. Null for one that is too large for the heap's blocks, as no name or declared
    /// value is.
    /// </summary>
    public Hdf5Bytes? Find(Hdf5Bytes identifier)
    {
        const int InBlock = 0;
        const int InIdentifier = 2;
        var first = identifier.Byte();
        return (first >> 4) switch
        {
            InBlock => _file.Read(AddressOf(identifier.Number(_offsetSize)), identifier.Number(_lengthSize)),
            InIdentifier => identifier.Part((first & 0xF) + 1),
            _ => null,
        };
    }

    private long AddressOf(long offset)
    {
        var block = _root;
        for (var isDirect = _rootIsDirect; !isDirect;)
        {
            var row = 0;
            var size = _startingSize;
            while (offset / size >= _width)
            {
                offset -= size * _width;
                size *= row++ == 0 ? 1 : 2;
            }

            var entry = (row * _width) + (offset / size);
            var prefix = 5 + _file.AddressSize + _offsetSize;
            block = _file.Read(block, prefix + ((entry + 1) * _file.AddressSize), "FHIB")
                .Skip(prefix - 4 + (entry * _file.AddressSize)).Address();
            offset %= size;
            isDirect = size <= _maxDirectSize;
        }

        _file.Read(block, 4, "FHDB");
        return block + offset;
    }
}
