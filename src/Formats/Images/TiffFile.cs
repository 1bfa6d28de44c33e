using BitMiracle.LibTiff.Classic;
using GridCV.Formats.Files;

namespace GridCV.Formats.Images;

/// <summary>An open TIFF file. The library reports faults by its return values; here they become exceptions.</summary>
internal sealed class TiffFile : IDisposable
{
    private static readonly Lazy<bool> Silenced = new(() => Tiff.SetErrorHandler(new SilentHandler()) is not null);

    private readonly Stream _stream;

    public TiffFile(InputFile file)
    {
        _ = Silenced.Value;
        _stream = file.Open();
        Length = file.Length;
        try
        {
            // "c" stops the library from cutting one large strip into many.
            Tiff = InputFile.CallLibrary(() => Tiff.ClientOpen("", "rc", _stream, new TiffStream()))
                ?? throw new InvalidDataException("its first page cannot be read");
        }
        catch
        {
            _stream.Dispose();
            throw;
        }
    }

    public Tiff Tiff { get; }

    public long Length { get; }

    public int Field(TiffTag tag, int otherwise = 0) =>
        Tiff.GetFieldDefaulted(tag) is [var value, ..] ? value.ToInt() : otherwise;

    /// <summary>Moves to the next page that is not a thumbnail. False at the end of the file.</summary>
    public bool NextPage()
    {
        while (!Tiff.LastDirectory())
        {
            if (!Tiff.ReadDirectory())
            {
                throw new InvalidDataException("one of its later pages cannot be read");
            }

            if ((Field(TiffTag.SUBFILETYPE) & (int)(FileType.REDUCEDIMAGE | FileType.MASK)) == 0)
            {
                return true;
            }
        }

        return false;
    }

    public void Dispose()
    {
        Tiff.Dispose();
        _stream.Dispose();
    }

    /// <summary>Keeps the library's messages off standard error. Its return values say all that is needed.</summary>
    private sealed class SilentHandler : TiffErrorHandler
    {
        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args)
        {
        }

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args)
        {
        }
    }
}
