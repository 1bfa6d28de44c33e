using GridCV.Client.Jobs;
using GridCV.Engine;
using GridCV.Engine.Jobs;

namespace GridCV.Client;

/// <summary>
/// Submits sweeps to a cluster, watches them and fetches their results. One instance serves any number of threads.
/// </summary>
/// <remarks>
/// A sweep belongs to the cluster: a cancellation token stops the waiting, and only <see cref="CancelAsync"/> stops the
/// sweep. Any method may throw <see cref="ClusterException"/>, and <see cref="InputException"/> for an id that is null,
/// malformed or unknown.
/// </remarks>
public sealed class SweepClient : IAsyncDisposable, IDisposable
{
    /// <summary>Creates a client that connects when it is first used.</summary>
    /// <exception cref="InputException">A gateway's address or the TLS folder cannot be used.</exception>
    public SweepClient(SweepClientOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        Jobs = new ClusterJobClient(options);
    }

    /// <summary>The same connection, for studies as well as sweeps.</summary>
    internal ClusterJobClient Jobs { get; }

    /// <summary>Creates a client and connects it now, so that a wrong address shows at once.</summary>
    public static async Task<SweepClient> ConnectAsync(
        SweepClientOptions options, CancellationToken cancellationToken = default)
    {
        var client = new SweepClient(options);
        try
        {
            await client.Jobs.ConnectAsync(cancellationToken).ConfigureAwait(false);
            return client;
        }
        catch
        {
            await client.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>
    /// Uploads the dataset and starts a sweep. The same data and options attach to the same sweep, or resume it.
    /// </summary>
    /// <returns>The sweep's id.</returns>
    /// <exception cref="InputException">
    /// The options do not fit the data, or either is past the cluster's limits.
    /// </exception>
    public async Task<string> SubmitAsync(
        Dataset dataset, SweepOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(dataset);
        ArgumentNullException.ThrowIfNull(options);
        var job = await PlannedJob.CreateAsync(dataset, new Job(options), cancellationToken).ConfigureAwait(false);
        return await Jobs.SubmitAsync(job, uploaded: null, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>The sweep's status now, and each time it changes, until the sweep is no longer running.</summary>
    public IAsyncEnumerable<SweepStatus> WatchAsync(string id, CancellationToken cancellationToken = default) =>
        Jobs.WatchAsync(id, cancellationToken);

    /// <summary>The sweep's status now.</summary>
    public Task<SweepStatus> GetStatusAsync(string id, CancellationToken cancellationToken = default) =>
        Jobs.GetStatusAsync(id, cancellationToken);

    /// <summary>All sweeps on the cluster, the newest first.</summary>
    public Task<IReadOnlyList<SweepStatus>> ListAsync(CancellationToken cancellationToken = default) =>
        Jobs.ListAsync(cancellationToken);

    /// <summary>Waits for the sweep to end, and fetches its result.</summary>
    /// <exception cref="FitException">The sweep failed or was cancelled.</exception>
    public async Task<SweepResult> GetResultAsync(string id, CancellationToken cancellationToken = default)
    {
        var outcome = await Jobs.GetOutcomeAsync(id, cancellationToken).ConfigureAwait(false);
        return outcome.Sweep
            ?? throw new InputException($"{id} is a study, which has no model. Fetch it with `gridcv results`.");
    }

    /// <summary>Waits for the sweep to end, and fetches its winner, fitted to all assets.</summary>
    /// <exception cref="FitException">The sweep failed or was cancelled.</exception>
    public async Task<Model> GetModelAsync(string id, CancellationToken cancellationToken = default) =>
        (await GetResultAsync(id, cancellationToken).ConfigureAwait(false)).Model;

    /// <summary>Stops a running sweep. Its finished cells stay, so submitting it again resumes it.</summary>
    public Task CancelAsync(string id, CancellationToken cancellationToken = default) =>
        Jobs.CancelAsync(id, cancellationToken);

    /// <summary>
    /// Stops a sweep and deletes it. Its dataset and cells go too, unless another sweep has the same data.
    /// </summary>
    public Task DeleteAsync(string id, CancellationToken cancellationToken = default) =>
        Jobs.DeleteAsync(id, cancellationToken);

    /// <summary>Closes the connection. Sweeps go on.</summary>
    public ValueTask DisposeAsync() => Jobs.DisposeAsync();

    /// <summary>Closes the connection. Sweeps go on.</summary>
    public void Dispose() => DisposeAsync().AsTask().GetAwaiter().GetResult();
}
