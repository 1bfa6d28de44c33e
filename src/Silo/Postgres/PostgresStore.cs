using System.Diagnostics;
using System.Net.Sockets;
using GridCV.Contracts;
using GridCV.Contracts.Messages;
using GridCV.Contracts.Transport;
using GridCV.Engine;
using GridCV.Grains.Sql;
using GridCV.Grains.Store;
using Npgsql;
using Polly;
using Polly.Timeout;

namespace GridCV.Silo.Postgres;

/// <summary>A cluster's store.</summary>
internal sealed class PostgresStore : SqlStore, IAsyncDisposable
{
    /// <summary>Any number will do, so long as all silos take the same lock.</summary>
    private const long MigrationLock = 0x4772_6964_4356;
    private const string IdleInTransaction = "25P03";

    private static readonly TimeSpan RetryFor = TimeSpan.FromSeconds(3);
    private static readonly ResiliencePropertyKey<long> Began = new("began");
    private static readonly ResiliencePipeline Timeout =
        new ResiliencePipelineBuilder().AddTimeout(TimeSpan.FromSeconds(20)).Build();

    private readonly PostgresAddress _address;
    private readonly NpgsqlDataSource _source;
    private readonly ResiliencePipeline _retry;

    public PostgresStore(PostgresAddress address, TimeProvider time, Action? retried = null)
        : base(time)
    {
        _address = address;
        var builder = new NpgsqlDataSourceBuilder(address.ConnectionString) { Name = "gridcv" };
        builder.ConnectionStringBuilder.CommandTimeout = 0;
        builder.ConnectionStringBuilder.NoResetOnClose = true;
        _source =
            builder.UsePhysicalConnectionInitializer(_ => throw new NotSupportedException(), PrepareAsync).Build();

        var backoff = Retries.Backoff(IsTransient);
        backoff.ShouldHandle = attempt =>
            ValueTask.FromResult(attempt.Outcome.Exception is { } fault && IsTransient(fault)
                && Stopwatch.GetElapsedTime(attempt.Context.Properties.GetValue(Began, 0)) < RetryFor);
        backoff.OnRetry = _ =>
        {
            retried?.Invoke();
            return default;
        };
        _retry = new ResiliencePipelineBuilder().AddRetry(backoff).Build();
    }

    protected override string AsynchronousCommit => "SELECT set_config('synchronous_commit', 'off', true);";

    /// <summary>Creates the tables or brings them up to date. Silos that start together take turns.</summary>
    public Task<int> MigrateAsync() => RunAsync(
        session => session.InTransactionAsync(async () =>
        {
            await session.ExecuteAsync("SELECT pg_advisory_xact_lock(@p0)", MigrationLock);
            return await Migrations.ApplyAsync(session, GetType().Assembly, $"The database {_address}");
        }),
        slow: true);

    public ValueTask DisposeAsync() => _source.DisposeAsync();

    protected override Task<T> RunAsync<T>(Func<SqlSession, Task<T>> work, bool slow = false) => Task.Run(async () =>
    {
        var context = ResilienceContextPool.Shared.Get();
        context.Properties.Set(Began, Stopwatch.GetTimestamp());
        try
        {
            return await _retry.ExecuteAsync(
                _ => (slow ? ResiliencePipeline.Empty : Timeout).ExecuteAsync(async token =>
                {
                    await using var connection = await _source.OpenConnectionAsync(token);
                    return await work(new SqlSession(connection, token));
                }),
                context);
        }
        catch (Exception fault) when (IsTransient(fault))
        {
            throw new StoreUnavailableException(
                $"PostgreSQL at {_address} is not available: {Cause(fault)}. Check that it is running.");
        }
        catch (NpgsqlException fault)
        {
            throw new InputException(
                $"PostgreSQL at {_address} cannot be used: {Cause(fault)}. Check {ClusterOptionKeys.Store} and the "
                + "database's rights.");
        }
        finally
        {
            ResilienceContextPool.Shared.Return(context);
        }
    });

    protected override object ToColumn(Guid key) => key;

    protected override async Task<Dictionary<Guid, byte[]>> FindCellsAsync(SqlSession session, Guid[] keys) =>
        (await session.QueryAsync(
            "SELECT key, result FROM gridcv_cells WHERE key = ANY(@p0)", row => (row.GetGuid(0), (byte[])row[1]),
            [keys])).ToDictionary();

    // One statement, so that a silo that freezes holds no lock. Inserting in key order keeps overlapping sweeps from
    // deadlock.
    protected override Task<JobStatus?> SaveAsync(
        SqlSession session, IReadOnlyList<StoredCell> cells, object?[] progress) =>
        session.FindAsync(
            $"""
            WITH job AS (SELECT dataset FROM gridcv_jobs WHERE {Claimed} FOR NO KEY UPDATE),
            added AS (
                INSERT INTO gridcv_cells (key, dataset, result)
                SELECT key, dataset, result FROM job, unnest(@p13, @p14) AS batch (key, result) ORDER BY key
                ON CONFLICT DO NOTHING RETURNING 1)
            {UpdateProgress("(SELECT count(*) FROM added)")}
            """,
            ReadStatus,
            [.. progress, cells.Select(cell => cell.Key).ToArray(), cells.Select(cell => cell.Result).ToArray()]);

    /// <summary>
    /// The few longer transactions of a silo that freezes are ended by the server, which frees their locks.
    /// </summary>
    private static Task PrepareAsync(NpgsqlConnection connection) =>
        new SqlSession(connection, CancellationToken.None)
            .ExecuteAsync("SET idle_in_transaction_session_timeout = '10s'");

    // A foreign key fails when a deletion races a submission; a server is read-only for a moment during a failover.
    private static bool IsTransient(Exception fault) =>
        fault is NpgsqlException { IsTransient: true } or SocketException
            or TimeoutException or TimeoutRejectedException
            or PostgresException
        {
            SqlState: PostgresErrorCodes.ForeignKeyViolation
                or PostgresErrorCodes.ReadOnlySqlTransaction
        }
            or PostgresException { SqlState: IdleInTransaction };

    private static string Cause(Exception fault) => (fault switch
    {
        PostgresException refusal => refusal.MessageText,
        TimeoutRejectedException or { InnerException: TimeoutException } => "it does not answer",
        _ => fault.GetBaseException().Message,
    }).TrimEnd('.');
}
