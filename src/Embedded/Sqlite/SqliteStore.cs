using GridCV.Contracts;
using GridCV.Contracts.Messages;
using GridCV.Engine;
using GridCV.Grains.Sql;
using GridCV.Grains.Store;
using Microsoft.Data.Sqlite;

namespace GridCV.Embedded.Sqlite;

/// <summary>The embedded store: one file, one connection, one statement at a time.</summary>
internal class SqliteStore : SqlStore, IAsyncDisposable
{
    private readonly SemaphoreSlim _gate = new(1);
    private readonly SqliteConnection _connection;
    private readonly string _path;
    private bool _open;

    /// <summary>The file is opened, and created or migrated, at the first call.</summary>
    public SqliteStore(string path, TimeProvider time)
        : base(time)
    {
        _path = path;
        _connection =
            new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ToString());
    }

    public async ValueTask DisposeAsync()
    {
        await _gate.WaitAsync();
        await _connection.DisposeAsync();
        _gate.Release();
    }

    // SQLite's asynchronous methods block, so they are kept off the grain's scheduler.
    protected override Task<T> RunAsync<T>(Func<SqlSession, Task<T>> work, bool slow = false) => Task.Run(async () =>
    {
        await _gate.WaitAsync();
        try
        {
            return await AttemptAsync(new SqlSession(_connection, CancellationToken.None), work);
        }
        catch (SqliteException fault)
        {
            throw Explain(fault);
        }
        finally
        {
            _gate.Release();
        }
    });

    /// <summary>Does the work, which has the connection to itself.</summary>
    protected virtual async Task<T> AttemptAsync<T>(SqlSession session, Func<SqlSession, Task<T>> work)
    {
        if (!_open)
        {
            await OpenAsync(session);
        }

        return await work(session);
    }

    // With a write-ahead log a commit survives kill -9 without waiting for the disk. A power cut loses only the last
    // few.
    protected virtual Task ConfigureAsync(SqlSession session) => session.ExecuteAsync(
        """
        PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA foreign_keys = ON;
        PRAGMA cache_size = -8192; PRAGMA wal_autocheckpoint = 16384
        """);

    protected override object ToColumn(Guid key) => key.ToByteArray();

    protected override Task<Dictionary<Guid, byte[]>> FindCellsAsync(SqlSession session, Guid[] keys)
    {
        var found = new Dictionary<Guid, byte[]>();
        using var any = session.Command("SELECT 1 FROM gridcv_cells LIMIT 1");
        using var find = session.Command("SELECT result FROM gridcv_cells WHERE key = @p0", [null]);
        foreach (var key in any.ExecuteScalar() is null ? [] : keys)
        {
            find.Parameters[0].Value = ToColumn(key);
            if (find.ExecuteScalar() is byte[] result)
            {
                found[key] = result;
            }
        }

        return Task.FromResult(found);
    }

    protected override Task<JobStatus?> SaveAsync(
        SqlSession session, IReadOnlyList<StoredCell> cells, object?[] progress) =>
        session.InTransactionAsync(async () =>
            await session.NumberAsync($"SELECT dataset FROM gridcv_jobs WHERE {Claimed}", progress) is { } dataset
                ? await session.FindAsync(
                    UpdateProgress("@p13"), ReadStatus, [.. progress, Insert(session, dataset, cells)])
                : null);

    private int Insert(SqlSession session, long dataset, IReadOnlyList<StoredCell> cells)
    {
        using var insert = session.Command(
            "INSERT INTO gridcv_cells (key, result, dataset) VALUES (@p0, @p1, @p2) ON CONFLICT DO NOTHING",
            null,
            null,
            dataset);
        var added = 0;
        foreach (var cell in cells)
        {
            insert.Parameters[0].Value = ToColumn(cell.Key);
            insert.Parameters[1].Value = cell.Result;
            added += insert.ExecuteNonQuery();
        }

        return added;
    }

    private async Task OpenAsync(SqlSession session)
    {
        // An earlier try may have failed halfway.
        _connection.Close();
        _connection.Open();
        await ConfigureAsync(session);
        await session.InTransactionAsync(
            () => Migrations.ApplyAsync(session, GetType().Assembly, $"The store {_path}"));
        _open = true;
    }

    private InputException Explain(SqliteException fault) => new(
        fault.SqliteErrorCode is SQLitePCL.raw.SQLITE_CORRUPT or SQLitePCL.raw.SQLITE_NOTADB
            ? $"The store {_path} is damaged, or is not GridCV's. Delete it to compute the cells again, or choose "
                + $"another {ClusterOptionKeys.Out}."
            : $"The store {_path} cannot be used. Check the disk's space and the folder's permissions. {fault.Message}",
        fault);
}
