using GridCV.Grains.Store;
using GridCV.Silo.Postgres;

namespace GridCV.Cluster.Tests;

public sealed class PostgresStoreTests(SharedPostgres postgres) : StoreContract
{
    [Fact]
    public async Task Many_silos_may_migrate_an_empty_database_at_once()
    {
        var address = new PostgresAddress(postgres.Server.CreateDatabase());
        var versions = await Task.WhenAll(Enumerable.Range(0, 8).Select(async _ =>
        {
            await using var store = new PostgresStore(address, TimeProvider.System);
            return await store.MigrateAsync();
        }));
        Assert.True(Assert.Single(versions.Distinct()) > 0);
    }

    private protected override async Task<ISweepStore> OpenAsync()
    {
        var store = new PostgresStore(new PostgresAddress(postgres.Server.CreateDatabase()), TimeProvider.System);
        await store.MigrateAsync();
        return store;
    }
}
