using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace GridCV.Engine;

/// <summary>
/// A model as bytes: its <see cref="ModelState"/> as JSON in an <see cref="BinaryFormat"/>, then a CRC-32 of all that. Arrays of
/// doubles are base64 of their little-endian bytes, so they come back exactly. Inside other JSON, a model is base64 of the whole.
/// </summary>
internal sealed partial class ModelCodec : JsonConverter<Model>
{
    private const long MaxBytes = 1L << 30;

    private static readonly BinaryFormat Format = new("GridCV-M", Version: 1, "model file");

    public static byte[] ToBytes(Model model)
    {
        var body = Format.Write(model.State, StateJson.Default.ModelState);
        return [.. body, .. Crc32.Hash(body)];
    }

    public static Model Read(Stream source)
    {
        var (start, length) = (source.Position, source.Length - source.Position);
        if (length > MaxBytes)
        {
            throw new InputException($"A model file holds at most {MaxBytes >> 20} MB, but this one has {length >> 20} MB.");
        }

        var (state, following) = Format.Read(source, length, StateJson.Default.ModelState);
        var bytes = new byte[length];
        source.Position = start;
        source.ReadExactly(bytes);
        if (following != sizeof(uint) || Crc32.HashToUInt32(
            bytes.AsSpan(..^4)) != BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(^4)))
        {
            throw Format.Damaged("its checksum is wrong");
        }

        return IsConsistent(state) ? new Model(state) : throw Format.Damaged("its parts do not fit together");
    }

    public override Model Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Read(new MemoryStream(reader.GetBytesFromBase64()));

    public override void Write(Utf8JsonWriter writer, Model value, JsonSerializerOptions options) =>
        writer.WriteBase64StringValue(ToBytes(value));

    /// <summary>
    /// Every size must be backed by values in the file, so that a header cannot make a prediction allocate at will.
    /// </summary>
    private static bool IsConsistent(ModelState state)
    {
        var (basis, ranks, scaling) = (state.Basis, state.Candidate.Ranks, state.Preparation.Scaling);
        static bool Holds(Factor factor, int size, int rank) =>
            rank >= 1 && rank <= size && (factor.Size, factor.Rank, factor.Values.LongLength) == (size, rank, (long)size * rank);

        bool Fits(TrainingAsset? asset) =>
            asset is { Frames.Length: > 0, Life: > 0 } && asset.Frames[0] >= 1 && asset.Frames[^1] <= basis.Time.Size
            && asset.Frames.Zip(asset.Frames.Skip(1)).All(pair => pair.First < pair.Second)
            && (asset.Values.Length / (double)asset.Frames.Length) - (ranks.P1 * ranks.P2) is var gram
            && (gram == 0 || gram == LowerTriangle.Length(ranks.P1) * LowerTriangle.Length(ranks.P2));

        return !state.Options.Faults().Any() && Enum.IsDefined(state.Candidate.Law) && state.Timeline.Interval > 0
            && Holds(basis.Rows, state.Preparation.RowsOf(state.Rows), ranks.P1) && Holds(basis.Columns, state.Columns, ranks.P2)
            && Holds(basis.Time, basis.Time.Size, ranks.P3) && (double)ranks.P1 * ranks.P2 * ranks.P3 <= RankGrid.MaxFeatures
            && (state.Channels is null ? scaling is null : state.Channels.Count == state.Rows && state.Columns == 1)
            && (scaling is null || (scaling.Means.Length == scaling.Kept.Length && scaling.Scales.Length == scaling.Kept.Length
                && scaling.Kept.All(channel => channel >= 0 && channel < state.Rows)))
            && state.Training.All(Fits) && state.Training.Count(asset => asset.Failed) >= FleetChecks.MinFailures;
    }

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
    [JsonSerializable(typeof(ModelState))]
    private sealed partial class StateJson : JsonSerializerContext;
}
