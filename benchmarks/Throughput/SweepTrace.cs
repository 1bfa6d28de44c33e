using System.Text.Json;
using GridCV.Contracts.Messages;

namespace GridCV.Throughput;

/// <summary>Where some bytes lie in a trace's file of results.</summary>
internal sealed record Extent(long Offset, int Length);

/// <summary>A cell of a real sweep.</summary>
/// <param name="Order">Which cell it is.</param>
/// <param name="Round">The round that had it.</param>
/// <param name="Seconds">Its own time on one core.</param>
/// <param name="Preparations">What it needs first, as positions in <see cref="SweepTrace.Preparations"/>.</param>
/// <param name="Result">What it gave.</param>
internal sealed record TracedCell(CellOrder Order, int Round, double Seconds, int[] Preparations, Extent Result);

/// <summary>
/// What each step of a real sweep took and gave, so that a silo can wait instead of computing it. The results stay in a
/// file until they are needed, since holding them all would slow a silo's garbage collector.
/// </summary>
/// <param name="Id">The sweep's id.</param>
/// <param name="Cells">The cells of all rounds.</param>
/// <param name="Preparations">The seconds of each preparation of a fold, or of the rows that heads learn from.</param>
/// <param name="BetweenRounds">The processor's seconds for planning the rounds and choosing the blend.</param>
/// <param name="FinalFit">The processor's seconds for the final fit.</param>
/// <param name="FinalFitElapsed">Its elapsed seconds, on all cores of the machine that made the trace.</param>
/// <param name="Outcome">What it gave.</param>
internal sealed record SweepTrace(
    string Id,
    TracedCell[] Cells,
    double[] Preparations,
    double BetweenRounds,
    double FinalFit,
    double FinalFitElapsed,
    Extent Outcome)
{
    public const string ResultsFile = "results.bin";

    private const string TimesFile = "trace.json";

    /// <summary>The whole sweep on one core.</summary>
    public double Seconds => Cells.Sum(cell => cell.Seconds) + Preparations.Sum() + BetweenRounds + FinalFit;

    /// <summary>Null when the folder has none.</summary>
    public static SweepTrace? Find(string folder) => File.Exists(Path.Combine(folder, TimesFile))
        ? JsonSerializer.Deserialize<SweepTrace>(File.ReadAllBytes(Path.Combine(folder, TimesFile)))
        : null;

    public void Write(string folder) =>
        File.WriteAllBytes(Path.Combine(folder, TimesFile), JsonSerializer.SerializeToUtf8Bytes(this));
}
