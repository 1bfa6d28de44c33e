using GridCV.Contracts.Messages;
using Orleans.Concurrency;

namespace GridCV.Contracts.Interfaces;

/// <summary>
/// Gives a client access to the store, on whichever silo it reached. Every call may safely be repeated.
/// </summary>
[Alias("gridcv.IStore")]
internal interface IStoreGrain : IGrainWithIntegerKey
{
    [Alias("GetLimits"), ReadOnlyCall]
    Task<SiloLimits> GetLimits();

    /// <summary>Announces a dataset, and returns the positions of the chunks that are still needed.</summary>
    [Alias("BeginUpload")]
    Task<int[]> BeginUpload(string hash, long length);

    [Alias("Upload")]
    Task Upload(string hash, int position, [Immutable] ReadOnlyMemory<byte> chunk);

    [Alias("Find"), ReadOnlyCall]
    Task<JobStatus?> Find(string id);

    [Alias("List"), ReadOnlyCall]
    Task<JobStatus[]> List();

    /// <summary>A chunk of a finished sweep's outcome; null past the last.</summary>
    [Alias("ReadOutcome"), ReadOnlyCall]
    Task<Immutable<byte[]?>> ReadOutcome(string id, int position);

    /// <summary>A chunk of a dataset; null past the last.</summary>
    [Alias("ReadDataset"), ReadOnlyCall]
    Task<Immutable<byte[]?>> ReadDataset(string hash, int position);

    [Alias("FindSpec"), ReadOnlyCall]
    Task<JobSpec?> FindSpec(string id);

    /// <summary>Keeps a text with a job until the job is deleted. Only clients read it.</summary>
    [Alias("SetLabel")]
    Task SetLabel(string id, string label);

    /// <summary>The labels of those of the jobs that have one, by id.</summary>
    [Alias("FindLabels"), ReadOnlyCall]
    Task<Dictionary<string, string>> FindLabels(string[] ids);
}
