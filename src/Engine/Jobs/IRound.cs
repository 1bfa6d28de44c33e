using GridCV.Engine.Cells;

namespace GridCV.Engine.Jobs;

/// <summary>Cells that can run in any order. All of their results are needed before the job can go on.</summary>
internal interface IRound
{
    IReadOnlyList<Cell> Cells { get; }

    /// <summary>Takes the result of one of <see cref="Cells"/>, once.</summary>
    void Record(int index, CellResult result);
}
