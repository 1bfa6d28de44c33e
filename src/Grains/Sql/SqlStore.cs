using GridCV.Contracts.Messages;
using GridCV.Grains.Store;

namespace GridCV.Grains.Sql;

/// <summary>
/// The store, in the SQL that SQLite and PostgreSQL have in common. Every statement may safely be repeated.
/// </summary>
internal abstract partial class SqlStore(TimeProvider time) : ISweepStore
{
    public virtual bool IsFull => false;

    private long Now => time.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>Put before a write that need not wait for the disk.</summary>
    protected virtual string AsynchronousCommit => "";

    public Task<Dictionary<Guid, byte[]>> FindCellsAsync(Guid[] keys) =>
        RunAsync(session => FindCellsAsync(session, keys));

    public Task DiscardCellsAsync(IReadOnlyList<StoredCell> cells) => TransactAsync(
        async session =>
        {
            var deleted = 0;
            foreach (var cell in cells)
            {
                deleted += await session.ExecuteAsync(
                    "DELETE FROM gridcv_cells WHERE key = @p0 AND result = @p1", ToColumn(cell.Key), cell.Result);
            }

            return deleted;
        },
        slow: true);

    public Task<Dictionary<Guid, int>> ReadTriesAsync(string id, Guid? only = null) => RunAsync(async session =>
    {
        const string All = "SELECT key, tries FROM gridcv_tries WHERE job = @p0";
        var rows = await session.QueryAsync(
            only is null ? All : All + " AND key = @p1",
            row => (row.GetGuid(0), row.GetInt32(1)),
            id,
            ToColumn(only ?? default));
        return rows.ToDictionary();
    });

    public Task SetTriesAsync(string id, Guid key, int tries) => RunAsync(session => session.ExecuteAsync(
        AsynchronousCommit + (tries == 0
            ? "DELETE FROM gridcv_tries WHERE job = @p0 AND key = @p1"
            : """
              INSERT INTO gridcv_tries (job, key, tries) SELECT id, @p1, @p2 FROM gridcv_jobs WHERE id = @p0
              ON CONFLICT (job, key) DO UPDATE SET tries = excluded.tries
              """),
        id, ToColumn(key), tries));

    /// <summary>Does the work on a connection, and again if the fault was transient.</summary>
    /// <param name="work">The statements.</param>
    /// <param name="slow">It may take minutes, so it has no time-out.</param>
    protected abstract Task<T> RunAsync<T>(Func<SqlSession, Task<T>> work, bool slow = false);

    protected abstract object ToColumn(Guid key);

    protected abstract Task<Dictionary<Guid, byte[]>> FindCellsAsync(SqlSession session, Guid[] keys);

    /// <summary>
    /// If the claim holds, inserts the cells whose keys are new and runs <see cref="UpdateProgress"/>, atomically.
    /// </summary>
    protected abstract Task<JobStatus?> SaveAsync(
        SqlSession session, IReadOnlyList<StoredCell> cells, object?[] progress);

    private Task<T> TransactAsync<T>(Func<SqlSession, Task<T>> work, bool slow = false) =>
        RunAsync(session => session.InTransactionAsync(() => work(session)), slow);
}
