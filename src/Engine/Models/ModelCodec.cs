using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using GridCV.Engine.Data;

namespace GridCV.Engine.Models;

/// <summary>
/// A model as bytes: its state as JSON in an <see cref="BinaryFormat"/>, then a CRC-32 of all that. Arrays of
/// doubles are base64 of their little-endian bytes, so they come back exactly. Inside other JSON, a model is base64 of
/// the whole.
/// </summary>
internal sealed partial class ModelCodec : JsonConverter<Model>
{
    /// <summary>The longest JSON, with room for the prefix and the checksum.</summary>
    private const long MaxBytes = BinaryFormat.MaxJsonLength + 1024L;

    private static readonly BinaryFormat Format = new("GridCV-M", Version: 1, "model file");

    /// <summary>
    /// Applies the checks of <see cref="Read(Stream)"/>, so that no file is written that cannot be read.
    /// </summary>
    public static byte[] ToBytes(Model model)
    {
        if (ModelChecks.FaultOf(model.State) is { } part)
        {
            throw new InputException($"The model cannot be saved, because its {part} are not valid.");
        }

        var body = Format.Write(ModelVersion1.Of(model.State), StateJson.Default.ModelVersion1);
        return [.. body, .. Crc32.Hash(body)];
    }

    public static Model Read(Stream source)
    {
        var start = source.Position;
        var length = source.Length - source.Position;
        if (length > MaxBytes)
        {
            throw new InputException(
                $"A model file holds at most {MaxBytes >> 20} MB, but this one has {length >> 20} MB.");
        }

        var (stored, following) = Format.Read(source, length, StateJson.Default.ModelVersion1);
        var bytes = new byte[length];
        source.Position = start;
        source.ReadExactly(bytes);
        if (following != sizeof(uint) || Crc32.HashToUInt32(
            bytes.AsSpan(..^4)) != BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(^4)))
        {
            throw Format.Damaged("its checksum is wrong");
        }

        var state = stored.ToState();
        return ModelChecks.FaultOf(state) is null
            ? new Model(state)
            : throw Format.Damaged("its parts do not fit together");
    }

    public override Model Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Read(new MemoryStream(reader.GetBytesFromBase64()));

    public override void Write(Utf8JsonWriter writer, Model value, JsonSerializerOptions options) =>
        writer.WriteBase64StringValue(ToBytes(value));

    private sealed class DoublesConverter : JsonConverter<double[]>
    {
        public override double[] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            MemoryMarshal.Cast<byte, double>(reader.GetBytesFromBase64()).ToArray();

        public override void Write(Utf8JsonWriter writer, double[] value, JsonSerializerOptions options) =>
            writer.WriteBase64StringValue(MemoryMarshal.AsBytes(value.AsSpan()));
    }

    [JsonSourceGenerationOptions(
        JsonSerializerDefaults.Web,
        UseStringEnumConverter = true,
        IgnoreReadOnlyProperties = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = [typeof(DoublesConverter)])]
    [JsonSerializable(typeof(ModelVersion1))]
    private sealed partial class StateJson : JsonSerializerContext;
}
