using Xunit.Sdk;
using Xunit.v3;

namespace GridCV.Cluster.Tests;

/// <summary>Starts the classes that wait longest first, so that the others run meanwhile.</summary>
public sealed class LongestFirst : ITestCollectionOrderer
{
    private static readonly string[] Longest =
    [
        nameof(FreezeTests), nameof(KillTests), nameof(DeadlyCellTests), nameof(SlowCellTests), nameof(SharingTests),
        nameof(FixtureTests),
    ];

    public IReadOnlyCollection<TTestCollection> OrderTestCollections<TTestCollection>(
        IReadOnlyCollection<TTestCollection> testCollections)
        where TTestCollection : ITestCollection => [.. testCollections.OrderBy(one => PlaceOf(one))];

    private static int PlaceOf(ITestCollection collection) => Longest
        .TakeWhile(name => !collection.TestCollectionDisplayName.Contains($".{name}", StringComparison.Ordinal))
        .Count();
}
