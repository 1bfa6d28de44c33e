using GridCV.Contracts.Interfaces;
using GridCV.Contracts.Messages;
using GridCV.Contracts.Transport;
using GridCV.Engine;
using GridCV.Grains.Infrastructure;
using Orleans.Concurrency;
using Orleans.GrainDirectory;

namespace GridCV.Grains.Store;

[GrainType("gridcv.store"), Reentrant, GrainDirectory(ComputedGrainDirectory.Name)]
internal sealed class StoreGrain(ISweepStore store, SiloLimits limits) : Grain, IStoreGrain
{
    public Task<SiloLimits> GetLimits() => Task.FromResult(limits);

    public Task<int[]> BeginUpload(string hash, long length)
    {
        limits.CheckDataset(length);
        return store.BeginUploadAsync(Hashes.CheckDataset(hash), length);
    }

    public async Task Upload(string hash, int position, ReadOnlyMemory<byte> chunk)
    {
        // If the dataset was deleted meanwhile, the client finds out when it submits, and uploads it again.
        if (await store.FindLengthAsync(Hashes.CheckDataset(hash)) is not { } length)
        {
            return;
        }

        if (position < 0 || chunk.IsEmpty
            || chunk.Length != Math.Min(Wire.ChunkSize, length - ((long)position * Wire.ChunkSize)))
        {
            throw new InputException($"A dataset of {length} bytes has no chunk {position} of {chunk.Length} bytes.");
        }

        await store.SaveChunkAsync(hash, position, chunk);
    }

    public async Task<JobStatus?> Find(string id) =>
        await store.FindAsync(Hashes.CheckId(id)) is { } stored ? await CurrentAsync(stored) : null;

    public async Task<JobStatus[]> List() => await Task.WhenAll((await store.ListAsync()).Select(CurrentAsync));

    public async Task<Immutable<byte[]?>> ReadOutcome(string id, int position) =>
        new(await store.ReadOutcomeAsync(Hashes.CheckId(id), position));

    public async Task<Immutable<byte[]?>> ReadDataset(string hash, int position) =>
        new(await store.ReadChunkAsync(Hashes.CheckDataset(hash), position));

    public Task<JobSpec?> FindSpec(string id) => store.FindSpecAsync(Hashes.CheckId(id));

    public Task SetLabel(string id, string label) => label?.Length <= SiloLimits.MaxJobJsonLength
        ? store.SetLabelAsync(Hashes.CheckId(id), label)
        : throw new InputException($"A sweep's label may take at most {SiloLimits.MaxJobJsonLength >> 20} MB.");

    public Task<Dictionary<string, string>> FindLabels(string[] ids) =>
        store.FindLabelsAsync([.. ids.Select(Hashes.CheckId)]);

    /// <summary>On a full disk, only its aggregator may know that a job has failed.</summary>
    private async Task<JobStatus> CurrentAsync(JobStatus stored) => stored.State == JobState.Running && store.IsFull
        ? await GrainFactory.GetGrain<IAggregatorGrain>(stored.Id).Watch(TimeSpan.Zero) ?? stored
        : stored;
}
