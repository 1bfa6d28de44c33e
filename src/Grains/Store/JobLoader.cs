using GridCV.Contracts.Messages;
using GridCV.Contracts.Threading;
using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Engine.Jobs;

namespace GridCV.Grains.Store;

/// <summary>
/// Finds a job's options and dataset. A silo reads a dataset once, and keeps it while any job there uses it.
/// </summary>
internal sealed class JobLoader(ISweepStore store, InProcessJobs inProcess, SiloLimits limits)
{
    private readonly Dictionary<string, Task<Dataset>> _loading = [];
    private readonly Dictionary<string, WeakReference<Dataset>> _loaded = [];
    private readonly Lock _gate = new();

    public async Task<JobInput> LoadAsync(string id)
    {
        if (inProcess.Find(id) is { } job)
        {
            return job.Input;
        }

        var spec = await store.FindSpecAsync(id) ?? throw new InputException($"Sweep {id} was deleted.");
        limits.CheckVersion(spec.EngineVersion);
        return new JobInput(await DatasetAsync(spec.DatasetHash), Job.FromJson(spec.JobJson));
    }

    private Task<Dataset> DatasetAsync(string hash)
    {
        lock (_gate)
        {
            if (_loaded.TryGetValue(hash, out var reference) && reference.TryGetTarget(out var dataset))
            {
                return Task.FromResult(dataset);
            }

            if (!_loading.TryGetValue(hash, out var task))
            {
                task = Task.Run(() => ReadOnceAsync(hash));
                _loading.Add(hash, task);
            }

            return task;
        }
    }

    private async Task<Dataset> ReadOnceAsync(string hash)
    {
        Dataset? dataset = null;
        try
        {
            dataset = await ReadAsync(hash);
            return dataset;
        }
        finally
        {
            lock (_gate)
            {
                _loading.Remove(hash);
                foreach (var unused in _loaded.Where(entry => !entry.Value.TryGetTarget(out _)).ToList())
                {
                    _loaded.Remove(unused.Key);
                }

                if (dataset is not null)
                {
                    _loaded[hash] = new WeakReference<Dataset>(dataset);
                }
            }
        }
    }

    private async Task<Dataset> ReadAsync(string hash)
    {
        var length = await store.FindLengthAsync(hash) ?? throw new InputException("The sweep's dataset was deleted.");
        limits.CheckDataset(length);
        try
        {
            return await DedicatedThread.Run(() =>
            {
                using var chunks = new ChunkStream(store, hash, length);
                var dataset = DatasetCodec.Read(chunks, length);
                return dataset.Hash == hash
                    ? dataset
                    : throw new InputException("Its content does not match its hash.");
            });
        }
        catch (InputException fault)
        {
            await store.DiscardChunksAsync(hash);
            throw new InputException(
                $"The uploaded dataset was discarded; submit the sweep again. {fault.Template}", fault);
        }
    }
}
