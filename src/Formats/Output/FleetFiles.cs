using System.Buffers.Binary;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Text;
using GridCV.Engine;

namespace GridCV.Formats.Output;

/// <summary>The axes of a fleet that is stored as one array.</summary>
internal readonly record struct FleetShape(int Assets, int Frames, int Rows, int Columns);

/// <summary>Writes a fleet as a NumPy array and a lives table, holding one asset in memory at a time.</summary>
internal static class FleetFiles
{
    private const int Alignment = 64;

    /// <summary>Writes <c>STEM.npy</c>, of float32 with NaN for what is missing, and <c>STEM-lives.csv</c>.</summary>
    /// <param name="stem">The path of both files without their endings.</param>
    /// <param name="shape">The array's shape.</param>
    /// <param name="next">Gives the next asset. Its name in the files is its position, from 1.</param>
    public static void Write(string stem, FleetShape shape, Func<Asset> next)
    {
        var lives = new List<(double? Life, bool Failed)>();
        AtomicFile.Write($"{stem}.npy", file =>
        {
            file.Write(Header(shape));
            var frame = new float[shape.Rows * shape.Columns];
            while (lives.Count < shape.Assets)
            {
                var asset = next();
                WriteFrames(file, asset, shape.Frames, frame);
                lives.Add((asset.Life, asset.Failed));
            }
        });
        AtomicFile.Write($"{stem}-lives.csv", file => WriteLives(file, lives));
    }

    // NumPy's format 1.0: a magic string, the length of a Python dictionary, and the dictionary, padded with spaces.
    private static byte[] Header(FleetShape shape)
    {
        byte[] prefix = [0x93, .. "NUMPY"u8, 1, 0, 0, 0];
        var type = BitConverter.IsLittleEndian ? "<f4" : ">f4";
        var (assets, frames, rows, columns) = shape;
        var dictionary =
            $"{{'descr': '{type}', 'fortran_order': False, 'shape': ({assets}, {frames}, {rows}, {columns})}}";
        var length = ((((prefix.Length + dictionary.Length) / Alignment) + 1) * Alignment) - prefix.Length;
        BinaryPrimitives.WriteUInt16LittleEndian(prefix.AsSpan(8), (ushort)length);
        return [.. prefix, .. Encoding.ASCII.GetBytes(dictionary.PadRight(length - 1) + "\n")];
    }

    private static void WriteFrames(Stream file, Asset asset, int frames, Span<float> frame)
    {
        for (var number = 1; number <= frames; number++)
        {
            if (asset.FrameNumbers.Span.BinarySearch(number) is >= 0 and var position)
            {
                TensorPrimitives.ConvertTruncating(asset.Frame(position), frame);
            }
            else
            {
                frame.Fill(float.NaN);
            }

            file.Write(MemoryMarshal.AsBytes(frame));
        }
    }

    private static void WriteLives(Stream file, List<(double? Life, bool Failed)> lives)
    {
        var anyCensored = lives.Exists(asset => !asset.Failed);
        using var csv = new CsvWriter(file);
        csv.Header(anyCensored ? ["asset", "life", "failed"] : ["asset", "life"]);
        foreach (var (index, (life, failed)) in lives.Index())
        {
            csv.Numbers(index + 1, life).Numbers(anyCensored ? [failed ? 1 : 0] : []).EndRow();
        }
    }
}
