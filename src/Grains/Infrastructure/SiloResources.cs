using GridCV.Engine.Jobs;

namespace GridCV.Grains.Infrastructure;

/// <summary>What a silo may use of its machine.</summary>
internal sealed record SiloResources(int Threads, long CacheBytes, long MaxDatasetBytes, long MaxCells)
{
    /// <summary>From the processors and memory that .NET sees, which in a container are its limits.</summary>
    public static SiloResources Default =>
        For(Environment.ProcessorCount, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);

    public static SiloResources For(int processors, long memory) =>
        new(processors, Math.Clamp(memory / 8, 64L << 20, 2L << 30), memory / 3, JobPlan.MaxCells);
}
