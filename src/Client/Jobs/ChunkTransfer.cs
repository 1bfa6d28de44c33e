using GridCV.Client.Connection;
using GridCV.Contracts.Interfaces;
using GridCV.Contracts.Transport;
using GridCV.Engine;
using GridCV.Engine.Data;
using Orleans.Concurrency;

namespace GridCV.Client.Jobs;

/// <summary>Moves datasets and outcomes, which are too large for one message, in chunks.</summary>
internal static class ChunkTransfer
{
    private const int ChunksAtOnce = 4;

    /// <summary>
    /// Sends the chunks that the cluster lacks: none for a dataset that it knows, the rest after a broken upload.
    /// </summary>
    public static async Task UploadAsync(
        IGrainCaller caller, Dataset dataset, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        var length = DatasetCodec.Length(dataset);
        var needed = (await caller.CallAsync(
            grains => grains.Store().BeginUpload(dataset.Hash, length), CallPolicy.FailFast, cancellationToken)
            .ConfigureAwait(false)).ToHashSet();
        if (needed.Count == 0)
        {
            return;
        }

        var left = needed.Count;
        await Parallel.ForEachAsync(
            DatasetCodec.Chunks(dataset, Wire.ChunkSize).Index().Where(chunk => needed.Contains(chunk.Index)),
            new ParallelOptions { MaxDegreeOfParallelism = ChunksAtOnce, CancellationToken = cancellationToken },
            async (chunk, token) =>
            {
                await caller.CallAsync(
                    grains => grains.Store().Upload(dataset.Hash, chunk.Index, chunk.Item),
                    CallPolicy.WaitForRecovery,
                    token);
                progress?.Report(1 - (Interlocked.Decrement(ref left) / (double)Wire.ChunksIn(length)));
            }).ConfigureAwait(false);
    }

    /// <summary>The bytes of a stored outcome or dataset; none if it is not there.</summary>
    public static async Task<byte[]> DownloadAsync(
        IGrainCaller caller,
        Func<IStoreGrain, int, Task<Immutable<byte[]?>>> readChunk,
        CancellationToken cancellationToken)
    {
        using var bytes = new MemoryStream();
        for (var position = 0; bytes.Length == (long)position * Wire.ChunkSize; position++)
        {
            var chunk = await caller.CallAsync(
                grains => readChunk(grains.Store(), position), CallPolicy.WaitForRecovery, cancellationToken)
                .ConfigureAwait(false);
            bytes.Write(chunk.Value);
        }

        return bytes.ToArray();
    }
}
