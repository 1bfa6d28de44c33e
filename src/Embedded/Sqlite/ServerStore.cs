using GridCV.Embedded.Disk;
using GridCV.Engine;
using GridCV.Grains.Sql;
using Microsoft.Data.Sqlite;
using static SQLitePCL.raw;

namespace GridCV.Embedded.Sqlite;

/// <summary>
/// The store of a server, which keeps datasets and lives long. It returns the space of what is deleted to the file
/// system, and can still delete when the disk is full.
/// </summary>
internal sealed class ServerStore(string path, TimeProvider time) : SqliteStore(path, time)
{
    private const int PageSize = 4096;

    // A step of either kind writes less to the log than the smallest reserve holds.
    private const int CellsInStep = 32;
    private const int PagesInStep = 64;

    private const string Checkpoint = "PRAGMA wal_checkpoint(TRUNCATE)";

    private readonly ReserveFile _reserve = new(Path.ChangeExtension(path, ".reserve"));
    private readonly FileInfo _file = new(path);
    private int _refusals;

    public override bool IsFull => _reserve.FreeBeside < _reserve.Size / 2;

    /// <summary>How many calls have failed for lack of space.</summary>
    public int Refusals => Volatile.Read(ref _refusals);

    public override async Task DeleteAsync(string id)
    {
        try
        {
            await base.DeleteAsync(id);
        }
        catch (InputException fault) when (DiskSpace.IsExhausted(fault))
        {
            await DeleteCellsInStepsAsync(id);
            await base.DeleteAsync(id);
        }

        await ShrinkAsync(mayRewrite: true);
    }

    /// <summary>Deletes the datasets of uploads that were broken off, and frees their space, if it can.</summary>
    public async Task TidyAsync(DateTimeOffset before)
    {
        await UnlessFullAsync(() => PurgeUploadsAsync(before));
        await ShrinkAsync(mayRewrite: false);
    }

    /// <summary>Work that fails for lack of space is tried again with the reserve, but may not grow the file.</summary>
    protected override async Task<T> AttemptAsync<T>(SqlSession session, Func<SqlSession, Task<T>> work)
    {
        try
        {
            if (_reserve is { Missing: > 0, FreeBeside: > 0 })
            {
                _reserve.Fill();
            }

            return await base.AttemptAsync(session, LimitedAsync);
        }
        catch (SqliteException fault) when (LacksSpace(fault))
        {
            _reserve.Release();
        }

        try
        {
            return await base.AttemptAsync(session, async _ =>
            {
                await TryCheckpointAsync(session);
                try
                {
                    return await LimitedAsync(session);
                }
                finally
                {
                    await TryCheckpointAsync(session);
                }
            });
        }
        catch (SqliteException fault) when (LacksSpace(fault))
        {
            Interlocked.Increment(ref _refusals);
            throw new InputException(
                "The server's disk is full. Delete sweeps or free other space on it, and then resume this one.",
                DiskSpace.Exhausted());
        }
        finally
        {
            _reserve.Fill();
        }

        // A new page is written twice, to the log and then to the file. If the log took more than half of the free
        // space, it could never be emptied.
        async Task<T> LimitedAsync(SqlSession _)
        {
            _file.Refresh();
            var pages = (_file.Length + Math.Max(0, _reserve.FreeBeside / 2)) / PageSize;
            await session.ExecuteAsync($"PRAGMA max_page_count = {Math.Clamp(pages, 1, uint.MaxValue - 1)}");
            return await work(session);
        }
    }

    protected override async Task ConfigureAsync(SqlSession session)
    {
        // The log's index is a file unless the lock is exclusive, and there may be no room for a file.
        if (IsFull)
        {
            await session.ExecuteAsync("PRAGMA locking_mode = EXCLUSIVE");
        }

        if (await session.NumberAsync("PRAGMA page_count") == 0)
        {
            await session.ExecuteAsync("PRAGMA auto_vacuum = INCREMENTAL");
        }

        // The log is kept so short that the reserve can take in all its pages.
        await base.ConfigureAsync(session);
        var log = _reserve.Size / 4;
        await session.ExecuteAsync($"PRAGMA wal_autocheckpoint = {log / PageSize}; PRAGMA journal_size_limit = {log}");
    }

    private static async Task UnlessFullAsync(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (InputException fault) when (DiskSpace.IsExhausted(fault))
        {
            // The next deletion tries again.
        }
    }

    private bool LacksSpace(SqliteException fault) =>
        fault.SqliteErrorCode == SQLITE_FULL || (fault.SqliteErrorCode is SQLITE_IOERR or SQLITE_CANTOPEN && IsFull);

    private async Task TryCheckpointAsync(SqlSession session)
    {
        try
        {
            await session.ExecuteAsync(Checkpoint);
        }
        catch (SqliteException fault) when (LacksSpace(fault))
        {
            // The pages stay in the log, where they are as safe.
        }
    }

    /// <summary>
    /// Deletes the cells of a job's dataset, unless another job uses it. One transaction would have to log them all.
    /// Cells can be computed again, so a job that a kill leaves with only some is whole.
    /// </summary>
    private async Task DeleteCellsInStepsAsync(string id)
    {
        var step = $"""
            DELETE FROM gridcv_cells WHERE rowid IN (
                SELECT rowid FROM gridcv_cells WHERE rowid > @p1 AND dataset = (
                    SELECT dataset FROM gridcv_jobs own WHERE id = @p0
                    AND NOT EXISTS (SELECT 1 FROM gridcv_jobs WHERE dataset = own.dataset AND id <> @p0))
                ORDER BY rowid LIMIT {CellsInStep})
            RETURNING rowid
            """;
        await RunAsync(async session =>
        {
            var last = 0L;
            while (await session.QueryAsync(step, row => row.GetInt64(0), id, last) is [_, ..] deleted)
            {
                last = deleted.Max();
            }

            return last;
        });
    }

    /// <summary>Cuts the free pages off the file, in steps between which other calls are served.</summary>
    /// <param name="mayRewrite">
    /// A file that was made without auto-vacuum must be rewritten once, which takes time and needs room for what it
    /// still holds. If this is false, that is done only to a file that is mostly free pages.
    /// </param>
    private Task ShrinkAsync(bool mayRewrite) => UnlessFullAsync(async () =>
    {
        if (await NumberAsync("auto_vacuum") != 0)
        {
            while (await NumberAsync("freelist_count") > 0)
            {
                await RunAsync(session => session.ExecuteAsync($"PRAGMA incremental_vacuum({PagesInStep})"));
            }
        }
        else if (mayRewrite || 2 * await NumberAsync("freelist_count") > await NumberAsync("page_count"))
        {
            await RunAsync(session => session.ExecuteAsync("PRAGMA auto_vacuum = INCREMENTAL; VACUUM"));
        }

        await RunAsync(session => session.ExecuteAsync(Checkpoint));
    });

    private Task<long?> NumberAsync(string pragma) => RunAsync(session => session.NumberAsync($"PRAGMA {pragma}"));
}
