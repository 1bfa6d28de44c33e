using GridCV.Engine;

namespace GridCV.Contracts.Messages;

/// <summary>What a silo accepts. A client checks these before it uploads, and the silo checks them again.</summary>
[GenerateSerializer, Immutable, Alias("gridcv.limits")]
internal sealed record SiloLimits(
    [property: Id(0)] int EngineVersion, [property: Id(1)] long MaxDatasetBytes, [property: Id(2)] long MaxCells)
{
    public const int MaxJobJsonLength = 4 << 20;

    public void CheckVersion(int version) => Require(
        version == EngineVersion,
        $"This GridCV has engine version {version}, and the cluster has {EngineVersion}. Use the same "
            + "release on both.");

    public void CheckDataset(long bytes) => Require(
        bytes > 0 && bytes <= MaxDatasetBytes,
        $"The dataset takes {Math.Ceiling(bytes / 1048576.0):N0} MB, and the cluster accepts "
        + $"{MaxDatasetBytes >> 20:N0} MB. Use {ClusterOptionKeys.Crop}, {ClusterOptionKeys.Bin} or "
        + $"{ClusterOptionKeys.Select}, or give the silos more memory and a higher {ClusterOptionKeys.MaxDatasetMb}.");

    public void CheckGrid(long cells) => Require(
        cells <= MaxCells,
        $"The sweep has up to {cells:N0} cells, and the cluster accepts {MaxCells:N0}. "
        + $"Try fewer ranks, alphas or folds, or give the silos a higher {ClusterOptionKeys.MaxCells}.");

    private static void Require(bool holds, string fault)
    {
        if (!holds)
        {
            throw new InputException(fault);
        }
    }
}
