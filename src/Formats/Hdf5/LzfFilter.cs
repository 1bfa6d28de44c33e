using PureHDF.Filters;

namespace GridCV.Formats.Hdf5;

/// <summary>
/// Decompresses h5py's <c>compression="lzf"</c>: runs of literal bytes, and copies of earlier output.
/// </summary>
internal sealed class LzfFilter : IH5Filter
{
    private static readonly Lazy<bool> Registered = new(() =>
    {
        H5Filter.Register(new LzfFilter());
        return true;
    });

    public ushort FilterId => 32000;

    public string Name => "lzf";

    public static void Register() => _ = Registered.Value;

    public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) => [];

    public Memory<byte> Filter(FilterInfo info)
    {
        // Room for the checksum that another filter may have added.
        var output = new byte[info.ChunkSize + 4];
        var input = info.Buffer.Span;
        var read = 0;
        var written = 0;
        while (read < input.Length)
        {
            int control = input[read++];
            if (control < 32)
            {
                input.Slice(read, control + 1).CopyTo(output.AsSpan(written));
                read = read + control + 1;
                written = written + control + 1;
                continue;
            }

            var length = (control >> 5) + (control >> 5 == 7 ? input[read++] : 0) + 2;
            var distance = ((control & 31) << 8) + input[read++] + 1;
            for (var end = written + length; written < end; written++)
            {
                output[written] = output[written - distance];
            }
        }

        return output.AsMemory(0, written);
    }
}
