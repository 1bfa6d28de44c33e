using System.Text.Json;
using System.Text.Json.Serialization;
using GridCV.Engine.Data;
using GridCV.Engine.Models;
using GridCV.Engine.Results;

namespace GridCV.Engine.Jobs;

/// <summary>What a finished job leaves: the result of a sweep, or that of a study.</summary>
internal sealed partial record JobOutcome(SweepResult? Sweep, StudyResult? Study)
{
    private static readonly BinaryFormat Format = new("GridCV-R", Version: 1, "sweep result");

    public byte[] ToBytes() => Format.Write(new Stored(Sweep, Sweep?.Diagnostics, Study), StoredJson.Default.Stored);

    public static JobOutcome FromBytes(byte[] bytes)
    {
        var (stored, _) = Format.Read(new MemoryStream(bytes), bytes.Length, StoredJson.Default.Stored);
        return new JobOutcome(
            stored.Sweep is null ? null : stored.Sweep with { Diagnostics = stored.Diagnostics }, stored.Study);
    }

    private sealed record Stored(SweepResult? Sweep, Diagnostics? Diagnostics, StudyResult? Study);

    [JsonSourceGenerationOptions(JsonSerializerDefaults.Web, UseStringEnumConverter = true)]
    [JsonSerializable(typeof(Stored))]
    private sealed partial class StoredJson : JsonSerializerContext;
}
