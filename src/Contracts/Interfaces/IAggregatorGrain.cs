using GridCV.Contracts.Messages;
using Orleans.Concurrency;

namespace GridCV.Contracts.Interfaces;

/// <summary>Runs the sweep whose id is its key. Every call may safely be repeated.</summary>
[Alias("gridcv.IAggregator")]
internal interface IAggregatorGrain : IGrainWithStringKey
{
    /// <summary>Starts the sweep, resumes it or attaches to it. Null when its dataset has not all arrived.</summary>
    [Alias("Submit")]
    Task<JobStatus?> Submit(JobSpec spec);

    /// <summary>Carries on with the sweep if it is unfinished and nobody is running it.</summary>
    [Alias("Wake")]
    Task Wake();

    /// <summary>
    /// The status when the sweep ends or the wait is over, whichever is first. Null for an unknown sweep.
    /// </summary>
    [Alias("Watch"), AlwaysInterleave, ReadOnlyCall]
    Task<JobStatus?> Watch(TimeSpan wait);

    /// <summary>Null unless the sweep is being run here, and has begun its first round.</summary>
    [Alias("FindActivity"), AlwaysInterleave, ReadOnlyCall]
    Task<JobActivity?> FindActivity();

    [Alias("Report"), AlwaysInterleave]
    Task Report(SiloAddress silo, [Immutable] CellReport[] reports);

    [Alias("Cancel")]
    Task Cancel();

    [Alias("Delete"), ResponseTimeout("00:10:00")]
    Task Delete();
}
