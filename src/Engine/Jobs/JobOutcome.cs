using System.Text.Json;
using System.Text.Json.Serialization;
using GridCV.Engine.Data;
using GridCV.Engine.Models;
using GridCV.Engine.Results;
using GridCV.Engine.Scoring;

namespace GridCV.Engine.Jobs;

/// <summary>What a finished job leaves: the result of a sweep, or that of a study.</summary>
internal sealed partial record JobOutcome(SweepResult? Sweep, StudyResult? Study)
{
    /// <summary>
    /// Version 2 adds the held-out risks, and version 3 the heads' candidates, the channels, the cautions and the
    /// modes. Each holds a model of up to its own version. One shape reads them all.
    /// </summary>
    private static readonly BinaryFormat Format = new("GridCV-R", Version: 3, "sweep result");

    public byte[] ToBytes() => Format.Write(
        new Stored(Sweep, Sweep?.Diagnostics, Study, Sweep?.Risks, Sweep?.RecordCautions, Sweep?.Modes),
        StoredJson.Default.Stored);

    public static JobOutcome FromBytes(byte[] bytes)
    {
        var (stored, _) = Format.Read(new MemoryStream(bytes), bytes.Length, StoredJson.Default.Stored);
        var (sweep, diagnostics, study, risks, cautions, modes) = stored;
        return new JobOutcome(
            sweep is null
                ? null
                : sweep with
                {
                    Diagnostics = diagnostics,
                    Risks = risks,
                    RecordCautions = cautions ?? [],
                    Modes = modes ?? [],
                },
            study);
    }

    private sealed record Stored(
        SweepResult? Sweep,
        Diagnostics? Diagnostics,
        StudyResult? Study,
        IReadOnlyList<RiskForecast>? Risks,
        IReadOnlyList<Caution>? Cautions,
        IReadOnlyList<ModeResult>? Modes);

    [JsonSourceGenerationOptions(JsonSerializerDefaults.Web, UseStringEnumConverter = true)]
    [JsonSerializable(typeof(Stored))]
    private sealed partial class StoredJson : JsonSerializerContext;
}
