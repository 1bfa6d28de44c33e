using System.Buffers.Binary;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Images;

/// <summary>Decodes the counts of FLIR's images, and gives them as degrees Celsius.</summary>
internal static class FlirReader
{
    public const string ExportThem = "Export the temperatures as TIFF or CSV from the camera's software";

    /// <summary>Why an image gives no temperatures, as the reason of a refusal; null if it does.</summary>
    public static string? Obstacle(FlirFrame frame, Stream stream) =>
        frame.Counts is not var (start, length) ? "it holds no thermal image"
        : frame.Calibration is not { IsUsable: true } ? "it holds no calibration of its counts"
        : length < 2L * frame.Size.Length && FlirRecord.Load(stream, start, 2) is [0xFF, 0xD8]
            ? "its counts are compressed as JPEG-LS"
        : null;

    /// <param name="frames">The images, none of which has an <see cref="Obstacle"/>.</param>
    /// <param name="file">The file that holds them.</param>
    /// <param name="context">The read.</param>
    public static NumericArray Read(List<FlirFrame> frames, InputFile file, ReadContext context)
    {
        var size = frames[0].Size;
        if (frames.Find(frame => frame.Size != size) is { } other)
        {
            throw file.Fault($"holds frames of {size} and of {other.Size}. All frames must have one size.");
        }

        if (context.Options.Emissivity is null
            && frames.Find(frame => frame.Calibration!.Emissivity is not (> 0 and <= 1)) is { } odd)
        {
            throw file.Fault(
                $"states an emissivity of {Words.Figure(odd.Calibration!.Emissivity)}, which no surface has. Give the "
                + $"right one with {ReadKeys.Emissivity}.");
        }

        // Stored counts take two bytes each, and a PNG of them is held to the limits of any other.
        frames.ForEach(frame =>
            Limits.RequireInflatable($"its image of {size}", 2L * size.Length, frame.Counts!.Value.Length));
        context.Images.AddTemperatures(file);
        int[] shape = frames.Count == 1 ? [size.Rows, size.Columns] : [frames.Count, size.Rows, size.Columns];
        return new NumericArray("", shape, ColumnMajor: false, () => new Temperatures(frames, file, context));
    }

    private static ushort[] CountsOf(FlirFrame frame, InputFile file)
    {
        var (start, length) = frame.Counts!.Value;
        using var stream = file.Open();
        if (FlirRecord.Load(stream, start, Math.Min(length, 4)) is [0x89, (byte)'P', (byte)'N', (byte)'G'])
        {
            // Most cameras put the low byte first, though PNG puts it last.
            var png = PngReader.Read(file.Part(FlirRecord.Load(stream, start, length)));
            return png.Shape.SequenceEqual([frame.Size.Rows, frame.Size.Columns])
                ? InLikelierOrder(Array.ConvertAll(png.ReadAll(), value => (ushort)value), frame)
                : throw new InvalidDataException($"its thermal image is not one of {frame.Size} counts, as it states");
        }

        var counts = length >= 2L * frame.Size.Length
            ? new ushort[frame.Size.Length]
            : throw new InvalidDataException($"its thermal image of {frame.Size} has only {length:N0} bytes");
        stream.Position = start;
        stream.ReadExactly(MemoryMarshal.AsBytes(counts.AsSpan()));
        if (frame.IsBigEndian == BitConverter.IsLittleEndian)
        {
            BinaryPrimitives.ReverseEndianness(counts, counts);
        }

        return frame.IsBigEndian is null ? InLikelierOrder(counts, frame) : counts;
    }

    /// <summary>
    /// In the wrong byte order, a step of one count is a step of 256. So the right one has the shorter path from pixel
    /// to pixel. The path starts at room temperature, which decides a flat image.
    /// </summary>
    private static ushort[] InLikelierOrder(ushort[] counts, FlirFrame frame)
    {
        double PathOver(ushort[] values)
        {
            var path = 0L;
            for (var i = 1; i < values.Length; i++)
            {
                path += Math.Abs(values[i] - values[i - 1]);
            }

            return path + Math.Abs(values[0] - frame.Calibration!.UsualCounts);
        }

        var swapped = new ushort[counts.Length];
        BinaryPrimitives.ReverseEndianness(counts, swapped);
        return PathOver(swapped) < PathOver(counts) ? swapped : counts;
    }

    /// <summary>Decodes an image at a time. Each count that occurs in its range is converted once.</summary>
    private sealed class Temperatures(List<FlirFrame> frames, InputFile file, ReadContext context) : ValueReader
    {
        private ushort[] _counts = [];
        private double[] _celsius = [];
        private int _lowest;
        private long _loaded = -1;
        private long _position;

        public override void Read(Span<double> destination)
        {
            while (!destination.IsEmpty)
            {
                var (number, offset) = Math.DivRem(_position, frames[0].Size.Length);
                if (number != _loaded)
                {
                    Load(frames[(int)number]);
                    _loaded = number;
                }

                var counts = _counts.AsSpan((int)offset, Math.Min(destination.Length, _counts.Length - (int)offset));
                for (var i = 0; i < counts.Length; i++)
                {
                    destination[i] = _celsius[counts[i] - _lowest];
                }

                destination = destination[counts.Length..];
                _position += counts.Length;
            }
        }

        public override void Skip(long count) => _position += count;

        private void Load(FlirFrame frame)
        {
            var calibration = frame.Calibration!;
            var emissivity = context.Options.Emissivity ?? calibration.Emissivity;
            _counts = CountsOf(frame, file);
            _lowest = TensorPrimitives.Min<ushort>(_counts);
            _celsius = new double[TensorPrimitives.Max<ushort>(_counts) - _lowest + 1];
            for (var i = 0; i < _celsius.Length; i++)
            {
                _celsius[i] = calibration.Celsius(_lowest + i, emissivity);
            }
        }
    }
}
