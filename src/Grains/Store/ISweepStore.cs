using GridCV.Contracts.Messages;

namespace GridCV.Grains.Store;

/// <summary>
/// Everything that outlives a process. Each method is atomic, and throws <see cref="StoreUnavailableException"/> when
/// the store stays out of reach for a few seconds.
/// </summary>
internal interface ISweepStore
{
    /// <summary>Whether it is known to have no room for more. It may then be unable to store a job's failure.</summary>
    bool IsFull => false;

    /// <summary>Announces a dataset, and returns the positions of the chunks that are still needed.</summary>
    Task<int[]> BeginUploadAsync(string hash, long length);

    /// <summary>Stores a chunk, unless it is there already or the dataset is unknown.</summary>
    Task SaveChunkAsync(string hash, int position, ReadOnlyMemory<byte> chunk);

    Task<byte[]?> ReadChunkAsync(string hash, int position);

    /// <summary>The announced length of a dataset; null for an unknown one.</summary>
    Task<long?> FindLengthAsync(string hash);

    /// <summary>Whether all of a dataset's chunks are stored.</summary>
    Task<bool> HasDatasetAsync(string hash);

    /// <summary>Throws away a dataset's chunks, so that the next submission uploads them again.</summary>
    Task DiscardChunksAsync(string hash);

    /// <summary>Deletes the datasets that no job uses and that nobody has announced since then.</summary>
    Task PurgeUploadsAsync(DateTimeOffset before);

    /// <summary>Adds the job or sets it running again, and forgets its tries and its outcome.</summary>
    Task<JobStatus> SubmitAsync(JobSpec spec);

    Task<JobStatus?> FindAsync(string id);

    Task<JobSpec?> FindSpecAsync(string id);

    /// <summary>Sets or replaces the job's label, which is deleted with it. Does nothing for an unknown job.</summary>
    Task SetLabelAsync(string id, string label);

    /// <summary>The labels of those of the jobs that have one, by id.</summary>
    Task<Dictionary<string, string>> FindLabelsAsync(string[] ids);

    /// <summary>All jobs, the newest first.</summary>
    Task<JobStatus[]> ListAsync();

    Task<string[]> ListRunningAsync();

    /// <summary>Makes the caller the only writer of a running job. Null when it is not running.</summary>
    Task<Claim?> ClaimAsync(string id);

    /// <summary>
    /// Stores the cells that are new, and the progress. Null, with nothing stored, when the claim has lapsed.
    /// </summary>
    Task<JobStatus?> SaveAsync(Claim claim, IReadOnlyList<StoredCell> cells, JobProgress progress);

    /// <summary>
    /// Ends the job: as failed if there is a failure, else as done. Does nothing when the claim has lapsed.
    /// </summary>
    Task EndAsync(Claim claim, string? failure, ReadOnlyMemory<byte> outcome);

    /// <summary>Cancels the job if it is running. Its claim lapses.</summary>
    Task CancelAsync(string id);

    /// <summary>Deletes the job, and its dataset and that dataset's cells unless another job uses them.</summary>
    Task DeleteAsync(string id);

    /// <summary>
    /// Deletes the jobs that are not running and whose dataset was last announced, or last had a job end, before then.
    /// </summary>
    /// <returns>Their ids.</returns>
    Task<List<string>> PurgeJobsAsync(DateTimeOffset before);

    Task<byte[]?> ReadOutcomeAsync(string id, int position);

    /// <summary>The results that are stored under any of the keys.</summary>
    Task<Dictionary<Guid, byte[]>> FindCellsAsync(Guid[] keys);

    /// <summary>Deletes these cells, except any whose stored result has since been replaced.</summary>
    Task DiscardCellsAsync(IReadOnlyList<StoredCell> cells);

    /// <summary>
    /// How often each piece of the job's work was begun under the <see cref="CrashGuard"/> and never ended.
    /// </summary>
    Task<Dictionary<Guid, int>> ReadTriesAsync(string id, Guid? only = null);

    /// <summary>Sets a count of tries; zero forgets it.</summary>
    Task SetTriesAsync(string id, Guid key, int tries);
}

internal readonly record struct StoredCell(Guid Key, byte[] Result);

/// <summary>
/// The right to write a job. It lapses when another aggregator claims the job, which fences off an evicted silo.
/// </summary>
internal sealed record Claim(string JobId, long Token);
