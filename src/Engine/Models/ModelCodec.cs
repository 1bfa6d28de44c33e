using System.Buffers.Binary;
using System.IO.Hashing;
using System.IO.Pipelines;
using System.Text.Json;
using System.Text.Json.Serialization;
using GridCV.Engine.Data;

namespace GridCV.Engine.Models;

/// <summary>
/// A model as bytes: its state as JSON in a <see cref="BinaryFormat"/>, then a CRC-32 of all that. Inside other JSON, a
/// model is base64 of the whole.
/// </summary>
internal sealed partial class ModelCodec : JsonConverter<Model>
{
    /// <summary>The longest JSON, with room for the prefix and the checksum.</summary>
    private const long MaxBytes = BinaryFormat.MaxJsonLength + 1024L;

    private static readonly BinaryFormat Format = new("GridCV-M", Version: 3, "model file");

    /// <summary>A model of the paper's protocol needs nothing of version 3, so earlier releases can read it.</summary>
    private static readonly BinaryFormat PaperFormat = Format with { Version = 2 };

    /// <summary>Builds the serializer's metadata, which takes a tenth of a second the first time.</summary>
    public static void WarmUp() => _ = StateJson.Default.ModelState;

    /// <summary>
    /// Applies the checks of <see cref="Read(Stream)"/>, so that no file is written that cannot be read.
    /// </summary>
    public static void Write(Model model, Stream destination)
    {
        if (ModelChecks.FaultOf(model.State) is { } part)
        {
            throw new InputException($"The model cannot be saved, because its {part} are not valid.");
        }

        // A pipe holds the JSON in small pieces, where an array would be copied each time that it grew.
        var pipe = new Pipe(new PipeOptions(pauseWriterThreshold: 0, minimumSegmentSize: 1 << 16));
        JsonSerializer.Serialize(pipe.Writer.AsStream(), model.State, StateJson.Default.ModelState);
        pipe.Writer.Complete();
        pipe.Reader.TryRead(out var json);

        var checksum = new Crc32();
        void Append(ReadOnlySpan<byte> piece)
        {
            checksum.Append(piece);
            destination.Write(piece);
        }

        Append((model.Options.Rules.UsesWholeStreams ? PaperFormat : Format).PrefixFor(json.Buffer.Length));
        foreach (var piece in json.Buffer)
        {
            Append(piece.Span);
        }

        destination.Write(checksum.GetCurrentHash());
    }

    public static Model Read(Stream source)
    {
        var length = source.Length - source.Position;
        if (length > MaxBytes)
        {
            throw new InputException(
                $"A model file holds at most {MaxBytes >> 20} MB, but this one has {length >> 20} MB.");
        }

        var bytes = new byte[length];
        source.ReadExactly(bytes);
        var (version, json, following) = Format.ReadJson(new MemoryStream(bytes), length);
        var checksum = BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(^sizeof(uint)));
        if (following != sizeof(uint) || Crc32.HashToUInt32(bytes.AsSpan(..^sizeof(uint))) != checksum)
        {
            throw Format.Damaged("its checksum is wrong");
        }

        var state = version == 1
            ? Format.Parse(json, Version1Json.Default.ModelVersion1).ToState()
            : Format.Parse(json, StateJson.Default.ModelState);
        state = version == 2 ? state with { Blend = state.Blend?.Upgraded() } : state;
        if (ModelChecks.FaultOf(state) is not null)
        {
            throw Format.Damaged("its parts do not fit together");
        }

        return new Model(version == 1 ? ModelVersion1.WithChannelScreen(state) : state);
    }

    public override Model Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Read(new MemoryStream(reader.GetBytesFromBase64()));

    public override void Write(Utf8JsonWriter writer, Model value, JsonSerializerOptions options)
    {
        using var bytes = new MemoryStream();
        Write(value, bytes);
        writer.WriteBase64StringValue(bytes.GetBuffer().AsSpan(0, (int)bytes.Length));
    }

    [JsonSourceGenerationOptions(
        JsonSerializerDefaults.Web,
        UseStringEnumConverter = true,
        IgnoreReadOnlyProperties = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = [typeof(Base64Array<double>)])]
    [JsonSerializable(typeof(ModelVersion1))]
    private sealed partial class Version1Json : JsonSerializerContext;

    [JsonSourceGenerationOptions(
        JsonSerializerDefaults.Web,
        UseStringEnumConverter = true,
        IgnoreReadOnlyProperties = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters =
        [
            typeof(Base64Array<double>),
            typeof(Base64Array<float>),
            typeof(Base64Array<int>),
            typeof(Base64Array<ushort>),
            typeof(AttributeJson),
        ])]
    [JsonSerializable(typeof(ModelState))]
    private sealed partial class StateJson : JsonSerializerContext;
}
