using GridCV.Engine;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Files;

/// <summary>
/// A user's file: it can be opened any number of times, and every fault in it is reported under its name.
/// </summary>
internal sealed class InputFile
{
    private readonly ReadMonitor _monitor;
    private readonly Dictionary<Type, object> _cache = [];

    /// <summary>The contents of a pipe, which can be read only once.</summary>
    private readonly byte[]? _piped;

    private InputFile(string path, FormatList formats, ReadMonitor monitor)
    {
        Path = path;
        _monitor = monitor;
        using var stream = Open();
        if (!stream.CanSeek)
        {
            using var copy = new MemoryStream();
            stream.CopyTo(copy);
            _piped = copy.ToArray();
        }

        using var start = _piped is null ? stream : Open();
        Length = start.Length;
        Format = formats.Recognise(start);
    }

    public string Path { get; }

    public string Stem => System.IO.Path.GetFileNameWithoutExtension(Path);

    public long Length { get; }

    public FileFormat Format { get; }

    public static InputFile At(string path, FormatList formats, ReadMonitor monitor) => File.Exists(path)
        ? TranslateErrors(path, () => new InputFile(path, formats, monitor))
        : throw new InputException(
            Directory.Exists(path) ? $"{path} is a folder, where a file is needed." : $"{path} does not exist.");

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

    public Stream Open()
    {
        Stream stream = _piped is null
            ? new FileStream(Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 14)
            : new MemoryStream(_piped, writable: false);
        return _monitor.Watch(stream, Path);
    }

    public Stream OpenAt(long position)
    {
        var stream = Open();
        stream.Position = position;
        return stream;
    }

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
            var reason = Words.Printable(fault.Message.TrimEnd('.'));
            throw new InputException(
                $"{path} is damaged, cut off or too large: {reason}. Copy or export it again.", fault);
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
    /// Calls a third-party parser, and turns whatever it throws for a damaged file into one exception.
    /// </summary>
    public static T CallLibrary<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault)
            when (fault is not (InputException or InvalidDataException or EndOfStreamException
                or OperationCanceledException))
        {
            throw new InvalidDataException(fault.GetBaseException().Message, fault);
        }
    }
}
