using GridCV.Cluster.Tests;

[assembly: AssemblyFixture(typeof(SharedPostgres))]

// Most of these tests spend their time waiting for a silo to be missed, so more run at once than there may be cores.
[assembly: CollectionBehavior(MaxParallelThreads = 6)]
[assembly: TestCollectionOrderer(typeof(LongestFirst))]

namespace GridCV.Cluster.Tests;

/// <summary>
/// One server for all tests, started by the first that needs it. Each test has a database of its own.
/// </summary>
public sealed class SharedPostgres : IDisposable
{
    private readonly Lazy<PostgresServer> _server = new(PostgresServer.Start);

    internal PostgresServer Server => _server.Value;

    internal void SkipUnlessInstalled() => _ = Server;

    public void Dispose()
    {
        if (_server.IsValueCreated)
        {
            _server.Value.Dispose();
        }
    }
}
