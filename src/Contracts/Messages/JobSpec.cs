namespace GridCV.Contracts.Messages;

/// <summary>What a client submits.</summary>
[GenerateSerializer, Immutable, Alias("gridcv.spec")]
internal sealed record JobSpec(
    [property: Id(0)] string Id,
    [property: Id(1)] string DatasetHash,
    [property: Id(2)] string JobJson,
    [property: Id(3)] int EngineVersion);
