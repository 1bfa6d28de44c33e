using System.IO.Compression;
using GridCV.Formats.Files;

namespace GridCV.Formats.Archives;

/// <summary>A file compressed with gzip, in one piece or several.</summary>
internal sealed class GzipFormat : FileFormat, IArchiveFormat
{
    public override string Name => "a gzip file";

    public override string? Family => null;

    public bool IsCompression => true;

    public override bool Recognises(FileHead head) => head.Bytes is [0x1F, 0x8B, ..];

    public IEnumerable<ArchiveMember> ListMembers(InputFile file, Action<Stream> keepOpen) =>
        [new(file.UnpackedName, () => new GZipStream(new Padded(file.Open()), CompressionMode.Decompress))];

    /// <summary>
    /// <see cref="GZipStream"/> takes a file that is cut off for a complete one. Given some padding, it stops there if
    /// the file was complete, and otherwise asks for more.
    /// </summary>
    private sealed class Padded(Stream source) : ForwardStream
    {
        private const int PaddingLength = 4;

        private bool _isPadded;

        public override long Position
        {
            get => source.Position;
            set => throw new NotSupportedException();
        }

        public override int Read(Span<byte> buffer)
        {
            var count = _isPadded ? throw new EndOfStreamException() : source.Read(buffer);
            if (count > 0)
            {
                return count;
            }

            _isPadded = true;
            buffer[..PaddingLength].Fill(byte.MaxValue);
            return PaddingLength;
        }

        protected override void Dispose(bool disposing)
        {
            source.Dispose();
            base.Dispose(disposing);
        }
    }
}
