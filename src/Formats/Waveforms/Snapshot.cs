namespace GridCV.Formats.Waveforms;

/// <summary>What one file holds. The number is that of its axes beyond those of a snapshot.</summary>
internal enum Holds
{
    Frame = 0,
    Asset = 1,
    Fleet = 2,
}

/// <summary>The samples of one sensor or clock.</summary>
/// <param name="Name">Its header or its variable's name; null if it has none.</param>
/// <param name="Values">The samples. NaN is a missing one.</param>
internal sealed record Trace(string? Name, double[] Values);

/// <summary>A short recording of one asset, which becomes one frame.</summary>
/// <param name="Traces">Its columns, the clocks included.</param>
internal sealed record Snapshot(IReadOnlyList<Trace> Traces)
{
    /// <summary>The fewest samples that give a spectrum of a few bands.</summary>
    public const int MinSamples = 64;

    public bool IsEmpty => Traces.All(trace => trace.Values.Length <= 1 || trace.Values.All(double.IsNaN));
}

/// <summary>An asset's name, if its file gives one, and its snapshots by frame number.</summary>
internal sealed record AssetSnapshots(string? Name, IEnumerable<(int Number, Snapshot Snapshot)> Frames);
