using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace GridCV.Engine.Models;

/// <summary>Recognises a stream by its content, even after it has been renamed or has grown.</summary>
internal readonly record struct Fingerprint(int Frames, ulong Hash)
{
    /// <summary>The fingerprint of the stream's first frame, of its first two, and so on.</summary>
    public static IEnumerable<Fingerprint> OfPrefixes(Asset asset)
    {
        var hash = new XxHash3();
        for (var position = 0; position < asset.FrameCount; position++)
        {
            hash.Append(MemoryMarshal.AsBytes(asset.Frame(position)));
            yield return new Fingerprint(position + 1, hash.GetCurrentHashAsUInt64());
        }
    }
}
