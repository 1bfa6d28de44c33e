using System.Diagnostics.CodeAnalysis;
using GridCV.Engine;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Files;

/// <summary>
/// A user's file: it can be opened any number of times, and every fault in it is reported under its name.
/// </summary>
internal sealed class InputFile
{
    /// <summary>The reason for a refusal when a decompressor fails.</summary>
    public const string Undecodable = "its compressed data cannot be decoded, or fails its checksum";

    private readonly FileContents _contents;
    private readonly FormatList _formats;
    private readonly ReadMonitor _monitor;
    private readonly Dictionary<Type, object> _cache = [];

    public InputFile(string path, FileContents contents, FormatList formats, ReadMonitor monitor)
    {
        Path = path;
        _contents = contents;
        _formats = formats;
        _monitor = monitor;
        using var stream = Open();
        Length = stream.Length;
        Format = formats.Recognise(new FileHead(stream, contents.Name));
    }

    /// <summary>The path that the user knows it by. It may be that of an archive, or lead through one.</summary>
    public string Path { get; }

    public string UnpackedName => FileNames.Unpacked(_contents.Name);

    public string Stem => FileNames.Stem(_contents.Name);

    public long Length { get; }

    public FileFormat Format { get; }

    /// <summary>Keeps one object of each type that was worked out from the file, such as its text dialect.</summary>
    public T Cached<T>(Func<T> create)
        where T : class
    {
        if (!_cache.TryGetValue(typeof(T), out var value))
        {
            value = create();
            _cache[typeof(T)] = value;
        }

        return (T)value;
    }

    public Stream Open() => _monitor.Watch(_contents.Open(), Path);

    public Stream OpenAt(long position)
    {
        var stream = Open();
        stream.Position = position;
        return stream;
    }

    /// <summary>A file that lies within this one, such as a JPEG's EXIF data. Its faults are this file's.</summary>
    public InputFile Part(byte[] bytes) =>
        new(Path, _contents with { Open = () => new MemoryStream(bytes, writable: false) }, _formats, _monitor);

    /// <summary>An error about this file. The message is the file's path followed by the given words.</summary>
    public InputException Fault(string predicate) => new($"{Path} {predicate}");

    /// <summary>Runs a parser, and turns its exceptions into messages that name the file and a remedy.</summary>
    public T TranslateErrors<T>(Func<T> read) => TranslateErrors(Path, read);

    public void TranslateErrors(Action read) => TranslateErrors(() =>
    {
        read();
        return true;
    });

    public static T TranslateErrors<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (EndOfStreamException fault)
        {
            throw new InputException(
                $"{path} is cut off: it ends in the middle of its data. Copy or export it again.", fault);
        }
        catch (InvalidDataException fault)
        {
            // A library's own words mean nothing to a user. They stay in the inner exception.
            var reason = fault.Source == typeof(InputFile).Assembly.GetName().Name
                ? Words.Printable(fault.Message.TrimEnd('.'))
                : Undecodable;
            throw new InputException($"{path} is damaged or cut off: {reason}. Copy or export it again.", fault);
        }
        catch (UnsupportedFileException fault)
        {
            throw new InputException($"{path} is not supported: {Words.Printable(fault.Message)}", fault);
        }
        catch (LibraryException fault)
        {
            throw new InputException(
                $"{path} cannot be read. If other programs open it, it has a feature that is not supported: save it in "
                    + "a plainer format, such as CSV or TIFF. If they do not, copy or export it again.",
                fault);
        }
        catch (OutOfMemoryException fault)
        {
            throw new InputException(
                $"{path} needs more memory than there is. Use {ReadKeys.Crop}, {ReadKeys.Bin} or {ReadKeys.Select}.",
                fault);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path} cannot be read: {fault.Message}", fault);
        }
    }

    /// <summary>
    /// Calls a third-party parser. What that throws does not tell a damaged file from one that it cannot read.
    /// </summary>
    public static T CallLibrary<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault)
            when (fault is not (InputException or InvalidDataException or EndOfStreamException
                or UnsupportedFileException or LibraryException or OperationCanceledException))
        {
            throw new LibraryException(fault);
        }
    }

    [SuppressMessage("Design", "CA1064", Justification = "It becomes an InputException before it leaves this class.")]
    private sealed class LibraryException(Exception fault) : Exception(fault.GetBaseException().Message, fault);
}
