using GridCV.Formats.Files;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Hdf5;

/// <summary>The values of an HDF5 dataset that lie in raw files beside it, one stretch after another.</summary>
internal sealed class ExternalStorage : ForwardStream
{
    private readonly Queue<(InputFile File, long Start, long Size)> _stretches = [];
    private Stream? _current;
    private long _left;

    /// <param name="list">The dataset's list of files.</param>
    /// <param name="links">Finds the files.</param>
    /// <param name="size">The size of all the values.</param>
    public ExternalStorage(Hdf5Bytes list, Hdf5Links links, long size)
    {
        var count = list.Skip(6).Short();
        var names = list.File.LocalHeap(list.Address());
        while (_stretches.Count < count && size > 0)
        {
            var name = names.Restarted().Skip(list.Length()).Text();
            var file = links.Beside(list.File, name) ?? throw NotBeside(name);
            var start = list.Length();
            var stretch = (long)Math.Min((ulong)list.Length(), (ulong)size);
            if (start < 0 || stretch > file.Length - start)
            {
                throw file.Fault($"is too short for the values that {list.File.Input.Path} keeps in it.");
            }

            _stretches.Enqueue((file, start, stretch));
            size -= stretch;
        }

        if (size > 0)
        {
            throw new InvalidDataException("a dataset is larger than its external files");
        }
    }

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public static UnsupportedFileException NotBeside(string name) => new(
        $"it keeps values in {Words.Quote(name)}, which is not in its folder",
        "Put that file beside it, or copy the values into one file");

    public override int Read(Span<byte> buffer)
    {
        while (_left == 0 && _stretches.TryDequeue(out var next))
        {
            _current?.Dispose();
            _current = next.File.OpenAt(next.Start);
            _left = next.Size;
        }

        var count = _current!.Read(buffer[..(int)Math.Min(buffer.Length, _left)]);
        _left -= count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        _current?.Dispose();
        base.Dispose(disposing);
    }
}
