using System.Text.Json;

namespace GridCV.TestSilo;

/// <summary>What goes wrong with the first candidate's first fold, or with every cell.</summary>
internal enum Mishap
{
    None,
    KillsItsSilo,
    RunsOutOfMemory,
    Fails,
    EveryCellFails,

    /// <summary>A programming error.</summary>
    Throws,

    /// <summary>A programming error, reported as the first release did.</summary>
    FailsAsFirstRelease,

    /// <summary>A programming error before any cell runs.</summary>
    ThrowsOnOpening,
}

/// <summary>How cells behave. A test may change it at any time, even for the cells that are running.</summary>
/// <param name="Milliseconds">How long a cell waits before it is computed.</param>
/// <param name="RefinementOnly">Cells with alpha 0 or 1 do not wait.</param>
/// <param name="Mishap">What goes wrong.</param>
internal sealed record CellScript(int Milliseconds = 0, bool RefinementOnly = false, Mishap Mishap = Mishap.None)
{
    public static CellScript Read(string path) => JsonSerializer.Deserialize<CellScript>(File.ReadAllText(path))!;

    public void Write(string path)
    {
        File.WriteAllText(path + ".new", JsonSerializer.Serialize(this));
        File.Move(path + ".new", path, overwrite: true);
    }
}
