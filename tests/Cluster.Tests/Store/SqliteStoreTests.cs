using GridCV.Embedded.Sqlite;
using GridCV.Grains.Store;

namespace GridCV.Cluster.Tests;

public sealed class SqliteStoreTests : StoreContract
{
    private readonly TempFolder _folder = new();

    public override async ValueTask DisposeAsync()
    {
        await base.DisposeAsync();
        _folder.Dispose();
    }

    private protected override Task<ISweepStore> OpenAsync() =>
        Task.FromResult<ISweepStore>(new SqliteStore(_folder["a; name.db"], TimeProvider.System));
}
