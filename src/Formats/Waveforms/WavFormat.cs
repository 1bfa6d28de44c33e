using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using NAudio.Wave;

namespace GridCV.Formats.Waveforms;

/// <summary>WAV files of integers or floats, as an array of samples x sensors.</summary>
internal sealed class WavFormat : FileFormat, IArrayFormat
{
    public override string Name => "a WAV file";

    public override string Family => "WAV";

    public override IReadOnlyList<string> Extensions => [".wav"];

    public override bool Recognises(FileHead head) => head.Bytes.Length >= 12 && head.Bytes[8..].StartsWith("WAVE"u8)
        && (head.Bytes.StartsWith("RIFF"u8) || head.Bytes.StartsWith("RF64"u8));

    public IEnumerable<Variable> ReadVariables(ArrayFile arrays, ReadContext context) => [Read(arrays.File).Samples];

    /// <summary>Integers are scaled so that their full range is -1 to 1, whatever their bits.</summary>
    public static (NumericArray Samples, double Rate) Read(InputFile file)
    {
        using var stream = file.Open();
        using var reader = OpenReader(stream);
        var format = reader.WaveFormat;
        var start = stream.Position;
        var size = format.BitsPerSample / 8;

        // An extensible format names its encoding in the first two bytes of a GUID, six bytes into its extra data.
        var encoding = format switch
        {
            WaveFormatExtensible extensible =>
                (WaveFormatEncoding)BitConverter.ToUInt16(extensible.SubFormat.ToByteArray()),
            WaveFormatExtraData { Encoding: WaveFormatEncoding.Extensible, ExtraSize: >= 8 } extra =>
                (WaveFormatEncoding)(extra.ExtraData[6] | (extra.ExtraData[7] << 8)),
            _ => format.Encoding,
        };
        var type = (encoding, format.BitsPerSample) switch
        {
            (WaveFormatEncoding.IeeeFloat, 32 or 64) => new ElementType(ElementKind.Float, size, BigEndian: false),
            (WaveFormatEncoding.Pcm, 8) => new(ElementKind.Unsigned, size, BigEndian: false),
            (WaveFormatEncoding.Pcm, 16 or 32) => new(ElementKind.Signed, size, BigEndian: false),
            (WaveFormatEncoding.Pcm, 24) => new(ElementKind.Signed, size, BigEndian: false) { Bits = (0, 24) },
            _ => throw new UnsupportedFileException(
                "its samples are compressed, or of an unusual size", "Save it as PCM of 16 or 24 bits, or as floats"),
        };
        if (format.Channels < 1 || format.SampleRate < 1 || format.BlockAlign != format.Channels * size)
        {
            throw new InvalidDataException("its header contradicts itself");
        }

        // NAudio shortens data that is cut off. The length that the file states stands just before the samples.
        stream.Position = start - sizeof(uint);
        var stated = new BinaryReader(stream).ReadUInt32();
        if (start + reader.Length > file.Length || (stated != uint.MaxValue && start + stated > file.Length))
        {
            throw new EndOfStreamException();
        }

        int[] shape = [(int)Math.Min(reader.Length / format.BlockAlign, int.MaxValue), format.Channels];
        var stored = new NumericArray("", shape, ColumnMajor: false, () => new StreamValues(file.OpenAt(start), type));
        var values = stored.ReadAll();
        var range = type.Kind == ElementKind.Float ? 1 : Math.ScaleB(1, format.BitsPerSample - 1);
        foreach (ref var value in values.AsSpan())
        {
            value = (value / range) - (type.Kind == ElementKind.Unsigned ? 1 : 0);
        }

        return (NumericArray.Of("", shape, values), format.SampleRate);
    }

    private static WaveFileReader OpenReader(Stream stream)
    {
        try
        {
            return new WaveFileReader(stream);
        }
        catch (Exception fault) when (fault is FormatException or ArgumentException or InvalidOperationException
            or InvalidDataException or OverflowException)
        {
            throw new InvalidDataException("its header is not that of a WAV file", fault);
        }
    }
}
