using GridCV.Contracts.Transport;

namespace GridCV.Grains.Sql;

internal abstract partial class SqlStore
{
    private const string DatasetId = "(SELECT id FROM gridcv_datasets WHERE hash = @p0)";
    private const string Unused = "NOT EXISTS (SELECT 1 FROM gridcv_jobs WHERE dataset = gridcv_datasets.id)";

    public Task<int[]> BeginUploadAsync(string hash, long length) => TransactAsync(async session =>
    {
        // Chunks that were announced with another length cannot be this dataset's.
        await session.ExecuteAsync(
            """
            DELETE FROM gridcv_chunks
            WHERE dataset = (SELECT id FROM gridcv_datasets WHERE hash = @p0 AND length <> @p1);
            INSERT INTO gridcv_datasets (hash, length, announced) VALUES (@p0, @p1, @p2)
            ON CONFLICT (hash) DO UPDATE SET length = excluded.length, announced = excluded.announced
            """,
            hash, length, Now);
        var stored = await session.QueryAsync(
            $"SELECT position FROM gridcv_chunks WHERE dataset = {DatasetId}", row => row.GetInt32(0), hash);
        return Enumerable.Range(0, Wire.ChunksIn(length)).Except(stored).ToArray();
    });

    public Task SaveChunkAsync(string hash, int position, ReadOnlyMemory<byte> chunk) =>
        RunAsync(session => session.ExecuteAsync(
            """
            INSERT INTO gridcv_chunks (dataset, position, bytes)
            SELECT id, @p1, @p2 FROM gridcv_datasets WHERE hash = @p0
            ON CONFLICT DO NOTHING
            """,
            hash, position, chunk.ToArray()));

    public Task<byte[]?> ReadChunkAsync(string hash, int position) => RunAsync(session => session.FindAsync(
        $"SELECT bytes FROM gridcv_chunks WHERE dataset = {DatasetId} AND position = @p1", row => (byte[])row[0], hash,
        position));

    public Task<long?> FindLengthAsync(string hash) =>
        RunAsync(session => session.NumberAsync("SELECT length FROM gridcv_datasets WHERE hash = @p0", hash));

    public Task<bool> HasDatasetAsync(string hash) => RunAsync(session => session.FindAsync(
        """
        SELECT length, (SELECT count(*) FROM gridcv_chunks WHERE dataset = id) FROM gridcv_datasets
        WHERE hash = @p0 AND length > 0
        """,
        row => Wire.ChunksIn(row.GetInt64(0)) == row.GetInt64(1),
        hash));

    public Task DiscardChunksAsync(string hash) =>
        TransactAsync(
            session => session.ExecuteAsync($"DELETE FROM gridcv_chunks WHERE dataset = {DatasetId}", hash),
            slow: true);

    public Task PurgeUploadsAsync(DateTimeOffset before) => TransactAsync(
        session => session.ExecuteAsync(
            $"DELETE FROM gridcv_datasets WHERE announced < @p0 AND {Unused}", before.ToUnixTimeMilliseconds()),
        slow: true);
}
