namespace GridCV.Contracts.Messages;

/// <summary>What a running job is doing, for someone who watches it. None of it is stored.</summary>
/// <param name="Metric">The <see cref="Engine.Metric"/> of the scores.</param>
/// <param name="Grid">Each triple of ranks in the grid.</param>
/// <param name="Silos">The silos that take its cells.</param>
[GenerateSerializer, Immutable, Alias("gridcv.activity")]
internal sealed record JobActivity(
    [property: Id(0)] int Metric, [property: Id(1)] RankScore[] Grid, [property: Id(2)] SiloActivity[] Silos)
{
    /// <summary>
    /// The candidates of the heads' rounds. None before those begin, or from a silo of an earlier release.
    /// </summary>
    [Id(3)]
    public HeadScore[]? Heads { get; init; }
}

/// <summary>A head with some settings and factors. Its score is on the folds so far, and null once it is out.</summary>
[GenerateSerializer, Immutable, Alias("gridcv.head-score")]
internal sealed record HeadScore(
    [property: Id(0)] WireHead Head, [property: Id(1)] WireCandidate Factors, [property: Id(2)] double? Score);

/// <summary>The best score so far of the candidates with these ranks. Null while none has a score.</summary>
[GenerateSerializer, Immutable, Alias("gridcv.rank-score")]
internal sealed record RankScore(
    [property: Id(0)] int P1, [property: Id(1)] int P2, [property: Id(2)] int P3, [property: Id(3)] double? Score);

/// <summary>One silo's part in a job, since the job was last started or resumed.</summary>
[GenerateSerializer, Immutable, Alias("gridcv.silo-activity")]
internal sealed record SiloActivity(
    [property: Id(0)] string Address,
    [property: Id(1)] int Threads,
    [property: Id(2)] int CellsInFlight,
    [property: Id(3)] int CellsDone);
