namespace GridCV.Grains.Aggregator;

/// <summary>The job was cancelled or deleted, or another aggregator has claimed it.</summary>
internal sealed class ClaimLapsedException : Exception;
