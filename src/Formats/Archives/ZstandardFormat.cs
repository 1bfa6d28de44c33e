using GridCV.Formats.Files;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace GridCV.Formats.Archives;

/// <summary>A file compressed with Zstandard.</summary>
internal sealed class ZstandardFormat : FileFormat, IArchiveFormat
{
    public override string Name => "a Zstandard file";

    public override string? Family => null;

    public bool IsCompression => true;

    /// <summary>A file may also start with a frame that is to be skipped, as those of pzstd do.</summary>
    public override bool Recognises(FileHead head) =>
        head.Bytes is [0x28, 0xB5, 0x2F, 0xFD, ..] or [>= 0x50 and <= 0x5F, 0x2A, 0x4D, 0x18, ..];

    public IEnumerable<ArchiveMember> ListMembers(InputFile file, Action<Stream> keepOpen) =>
        [new(file.UnpackedName, () => new Unpacking(file.Open()))];

    private sealed class Unpacking(Stream source) : DecompressionStream(source, leaveOpen: false)
    {
        public override int Read(Span<byte> buffer)
        {
            try
            {
                return base.Read(buffer);
            }
            catch (ZstdException fault) when (fault.Code is ZSTD_ErrorCode.ZSTD_error_frameParameter_windowTooLarge
                or ZSTD_ErrorCode.ZSTD_error_dictionary_wrong)
            {
                throw new UnsupportedFileException(
                    "it was compressed with a dictionary, or with a window past the limit of 128 MB",
                    "Unpack it first");
            }
            catch (ZstdException fault)
            {
                throw new InvalidDataException(InputFile.Undecodable, fault);
            }
        }
    }
}
