using Orleans.Statistics;

namespace GridCV.Embedded;

/// <summary>
/// Measures nothing. Orleans uses the processor's and the memory's load to choose between silos, and there is only one.
/// </summary>
internal sealed class NullEnvironmentStatistics : IEnvironmentStatisticsProvider
{
    public EnvironmentStatistics GetEnvironmentStatistics() => default;
}
