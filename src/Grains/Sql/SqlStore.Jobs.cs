using System.Data.Common;
using GridCV.Contracts.Messages;
using GridCV.Contracts.Transport;
using GridCV.Grains.Store;

namespace GridCV.Grains.Sql;

internal abstract partial class SqlStore
{
    private const string Status = """
        id, state, round, total, done, failed, best_score, best_alpha, best_p1, best_p2, best_p3, best_law,
        computed, failure, submitted, abandoned
        """;

    protected const string Claimed = "id = @p0 AND claim = @p1 AND state = 'running'";

    public Task<JobStatus> SubmitAsync(JobSpec spec) => TransactAsync(async session =>
    {
        // An embedded run uploads nothing, but its cells still belong to a dataset.
        await session.ExecuteAsync(
            """
            INSERT INTO gridcv_datasets (hash, length, announced) VALUES (@p0, 0, @p2) ON CONFLICT DO NOTHING;
            DELETE FROM gridcv_tries WHERE job = @p1;
            DELETE FROM gridcv_outcomes WHERE job = @p1
            """,
            spec.DatasetHash, spec.Id, Now);
        return (await session.FindAsync(
            $"""
            INSERT INTO gridcv_jobs (id, dataset, options, engine, state, submitted)
            VALUES (@p1, {DatasetId}, @p2, @p3, 'running', @p4)
            ON CONFLICT (id) DO UPDATE SET state = 'running', failure = NULL, claim = NULL
            RETURNING {Status}
            """,
            ReadStatus, spec.DatasetHash, spec.Id, spec.JobJson, spec.EngineVersion, Now))!;
    });

    public Task<JobStatus?> FindAsync(string id) =>
        RunAsync(session => session.FindAsync($"SELECT {Status} FROM gridcv_jobs WHERE id = @p0", ReadStatus, id));

    public Task<JobSpec?> FindSpecAsync(string id) => RunAsync(session => session.FindAsync(
        "SELECT hash, options, engine FROM gridcv_jobs j JOIN gridcv_datasets d ON d.id = j.dataset WHERE j.id = @p0",
        row => new JobSpec(id, row.GetString(0), row.GetString(1), row.GetInt32(2)),
        id));

    public async Task<JobStatus[]> ListAsync() =>
        [.. await RunAsync(
            session =>
                session.QueryAsync($"SELECT {Status} FROM gridcv_jobs ORDER BY submitted DESC, id", ReadStatus))];

    public async Task<string[]> ListRunningAsync() =>
        [.. await RunAsync(
            session =>
                session.QueryAsync("SELECT id FROM gridcv_jobs WHERE state = 'running'", row => row.GetString(0)))];

    public Task<Claim?> ClaimAsync(string id)
    {
        var claim = new Claim(id, Random.Shared.NextInt64());
        return RunAsync(session => session.FindAsync(
            "UPDATE gridcv_jobs SET claim = @p1 WHERE id = @p0 AND state = 'running' RETURNING id",
            _ => claim,
            id,
            claim.Token));
    }

    public Task<JobStatus?> SaveAsync(Claim claim, IReadOnlyList<StoredCell> cells, JobProgress progress)
    {
        var best = progress.Best?.Candidate;
        object?[] arguments =
        [
            claim.JobId, claim.Token, progress.Round, progress.Total, progress.Done, progress.Failed,
            progress.Best?.Score, best?.Alpha, best?.P1, best?.P2, best?.P3, best?.Law, progress.Abandoned,
        ];
        return RunAsync(session => SaveAsync(session, cells, arguments));
    }

    public Task EndAsync(Claim claim, string? failure, ReadOnlyMemory<byte> outcome) => TransactAsync(
        async session =>
        {
            var ended = await session.ExecuteAsync(
                $"UPDATE gridcv_jobs SET state = @p2, failure = @p3 WHERE {Claimed}",
                claim.JobId, claim.Token, failure is null ? "done" : "failed", failure?.Replace('\0', ' '));

            // Retention counts from the dataset's last use, so that the result of a long job is not deleted at once.
            await session.ExecuteAsync(
                "UPDATE gridcv_datasets SET announced = @p1 WHERE id = (SELECT dataset FROM "
                    + "gridcv_jobs WHERE id = @p0)",
                claim.JobId,
                Now);
            for (var position = 0; ended == 1 && position < Wire.ChunksIn(outcome.Length); position++)
            {
                var rest = outcome[(position * Wire.ChunkSize)..];
                await session.ExecuteAsync(
                    "INSERT INTO gridcv_outcomes (job, position, bytes) VALUES (@p0, @p1, @p2)",
                    claim.JobId, position, rest[..Math.Min(rest.Length, Wire.ChunkSize)].ToArray());
            }

            return ended;
        },
        slow: true);

    public Task CancelAsync(string id) => RunAsync(session =>
        session.ExecuteAsync("UPDATE gridcv_jobs SET state = 'cancelled' WHERE id = @p0 AND state = 'running'", id));

    public virtual Task DeleteAsync(string id) => TransactAsync(
        async session =>
            await session.NumberAsync("DELETE FROM gridcv_jobs WHERE id = @p0 RETURNING dataset", id) is { } dataset
                ? await session.ExecuteAsync($"DELETE FROM gridcv_datasets WHERE id = @p0 AND {Unused}", dataset)
                : 0,
        slow: true);

    public Task<List<string>> PurgeJobsAsync(DateTimeOffset before) => TransactAsync(
        session => session.QueryAsync(
            """
            DELETE FROM gridcv_jobs
            WHERE state <> 'running' AND dataset IN (SELECT id FROM gridcv_datasets WHERE announced < @p0)
            RETURNING id
            """,
            row => row.GetString(0),
            before.ToUnixTimeMilliseconds()),
        slow: true);

    public Task<byte[]?> ReadOutcomeAsync(string id, int position) => RunAsync(session => session.FindAsync(
        "SELECT bytes FROM gridcv_outcomes WHERE job = @p0 AND position = @p1", row => (byte[])row[0], id, position));

    /// <summary>
    /// The statement that records progress, from <c>@p0</c> to <c>@p12</c> and an expression for the cells added.
    /// </summary>
    protected static string UpdateProgress(string added) =>
        $"""
        UPDATE gridcv_jobs SET computed = computed + {added}, round = @p2, total = @p3, done = @p4, failed = @p5,
            best_score = @p6, best_alpha = @p7, best_p1 = @p8, best_p2 = @p9, best_p3 = @p10, best_law = @p11,
            abandoned = @p12
        WHERE {Claimed} RETURNING {Status}
        """;

    protected static JobStatus ReadStatus(DbDataReader row)
    {
        var best = row.IsDBNull(6) ? null : new BestCandidate(
            new WireCandidate(row.GetDouble(7), row.GetInt32(8), row.GetInt32(9), row.GetInt32(10), row.GetInt32(11)),
            row.GetDouble(6));
        return new JobStatus(
            row.GetString(0),
            Enum.Parse<JobState>(row.GetString(1), ignoreCase: true),
            new JobProgress(row.GetInt32(2), row.GetInt32(3), row.GetInt32(4), row.GetInt32(5), best, row.GetInt32(15)),
            row.GetInt64(12),
            row.IsDBNull(13) ? null : row.GetString(13),
            DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(14)));
    }
}
