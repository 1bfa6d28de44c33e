using System.Diagnostics;
using GridCV.Contracts;
using GridCV.Contracts.Messages;
using GridCV.Contracts.Transport;
using GridCV.Engine;
using GridCV.Grains.Sql;
using GridCV.Grains.Store;
using Npgsql;
using Polly;

namespace GridCV.Silo.Postgres;

/// <summary>A cluster's store.</summary>
internal sealed class PostgresStore : SqlStore, IAsyncDisposable
{
    /// <summary>Any number will do, so long as all silos take the same lock.</summary>
    private const long MigrationLock = 0x4772_6964_4356;
    private const int FirstConnectionRetries = 3;

    /// <summary>The server ends the transaction of a silo that has frozen, which frees its locks.</summary>
    private const string LimitIdleTime = "SET LOCAL idle_in_transaction_session_timeout = '10s'";

    /// <summary>
    /// A large deletion would run into a server's statement time-out at every try. A large result is compressed with
    /// LZ4 where the server has it, since the default takes longer than sending the result does.
    /// </summary>
    private const string ForSlowStatements = LimitIdleTime + """
        ; SET LOCAL statement_timeout = 0;
        SELECT set_config(name, 'lz4', true) FROM pg_settings
        WHERE name = 'default_toast_compression' AND 'lz4' = ANY(enumvals)
        """;

    private static readonly TimeSpan RetryFor = TimeSpan.FromSeconds(3);
    private static readonly ResiliencePropertyKey<long> Began = new("began");
    private static readonly ResiliencePipeline Timeout =
        new ResiliencePipelineBuilder().AddTimeout(TimeSpan.FromSeconds(20)).Build();

    private readonly PostgresAddress _address;
    private readonly ResiliencePipeline _retry;
    private volatile bool _hasConnected;

    public PostgresStore(PostgresAddress address, TimeProvider time, Action? retried = null)
        : base(time)
    {
        _address = address;
        Pools = new PostgresPools(address);

        var backoff = Retries.Backoff(IsTransient);
        backoff.ShouldHandle = attempt =>
        {
            // On a busy machine the first connection, which compiles much code, can use up the time by itself.
            var mayRetry = Stopwatch.GetElapsedTime(attempt.Context.Properties.GetValue(Began, 0)) < RetryFor
                || (!_hasConnected && attempt.AttemptNumber < FirstConnectionRetries);
            return ValueTask.FromResult(mayRetry && attempt.Outcome.Exception is { } fault && IsTransient(fault));
        };
        backoff.OnRetry = _ =>
        {
            retried?.Invoke();
            return default;
        };
        _retry = new ResiliencePipelineBuilder().AddRetry(backoff).Build();
    }

    public PostgresPools Pools { get; }

    protected override string AsynchronousCommit => "SELECT set_config('synchronous_commit', 'off', true);";

    /// <summary>Creates the tables or brings them up to date. Silos that start together take turns.</summary>
    public Task<int> MigrateAsync() => RunAsync(
        session => session.InTransactionAsync(async () =>
        {
            await session.ExecuteAsync("SELECT pg_advisory_xact_lock(@p0)", MigrationLock);
            try
            {
                return await Migrations.ApplyAsync(session, GetType().Assembly, $"The database {_address}");
            }
            catch (PostgresException fault) when (PostgresFaults.LacksSchemaRights(fault))
            {
                throw new InputException(
                    $"PostgreSQL at {_address} does not let GridCV create its tables: {fault.MessageText}. Since "
                    + "PostgreSQL 15 a role needs rights on the schema. Make the role the database's owner, or as "
                    + $"the owner run: GRANT USAGE, CREATE ON SCHEMA public TO \"{_address.User ?? "ROLE"}\";");
            }
        }),
        slow: true);

    /// <summary>Fails as a write would, so that an idle silo notices a read-only database too.</summary>
    public Task CheckWritableAsync() => UseConnectionAsync(
        async (connection, token) =>
        {
            await PostgresPools.CheckWritableAsync(connection, token);
            return true;
        },
        Timeout);

    public ValueTask DisposeAsync() => Pools.DisposeAsync();

    protected override Task<T> RunAsync<T>(Func<SqlSession, Task<T>> work, bool slow = false) => UseConnectionAsync(
        (connection, token) => work(
            new SqlSession(connection, token) { TransactionSettings = slow ? ForSlowStatements : LimitIdleTime }),
        slow ? ResiliencePipeline.Empty : Timeout);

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
    /// A refused session is a wrong setting at first. Once the settings have worked it is an outage, as when a
    /// password is being changed or a database restored.
    /// </summary>
    private bool IsTransient(Exception fault) =>
        PostgresFaults.IsTransient(fault) || (_hasConnected && PostgresFaults.EndsSession(fault));

    private Task<T> UseConnectionAsync<T>(
        Func<NpgsqlConnection, CancellationToken, Task<T>> work, ResiliencePipeline timeout) => Task.Run(async () =>
    {
        var context = ResilienceContextPool.Shared.Get();
        context.Properties.Set(Began, Stopwatch.GetTimestamp());
        try
        {
            return await _retry.ExecuteAsync(_ => timeout.ExecuteAsync(token => AttemptAsync(work, token)), context);
        }
        catch (Exception fault) when (IsTransient(fault))
        {
            throw new StoreUnavailableException(
                $"PostgreSQL at {_address} is not available: {PostgresFaults.Describe(fault)}. "
                + "Check that it is running and accepts writes.");
        }
        catch (NpgsqlException fault)
        {
            throw new InputException(
                $"PostgreSQL at {_address} cannot be used: {PostgresFaults.Describe(fault)}. "
                + $"Check {ClusterOptionKeys.Store} and the database's rights.");
        }
        finally
        {
            ResilienceContextPool.Shared.Return(context);
        }
    });

    private async ValueTask<T> AttemptAsync<T>(
        Func<NpgsqlConnection, CancellationToken, Task<T>> work, CancellationToken cancellationToken)
    {
        try
        {
            await using var connection = await Pools.Store.OpenConnectionAsync(cancellationToken);
            _hasConnected = true;
            return await work(connection, cancellationToken);
        }
        catch (Exception fault) when (PostgresFaults.IsReadOnly(fault))
        {
            // After a switchover, the pooled connections still lead to the former primary.
            Pools.Clear();
            throw;
        }
    }
}
