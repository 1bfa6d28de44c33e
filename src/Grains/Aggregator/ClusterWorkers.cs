using GridCV.Contracts.Interfaces;

namespace GridCV.Grains.Aggregator;

/// <summary>The cluster's silos, and the worker grain of each.</summary>
internal interface IClusterWorkers
{
    IEnumerable<SiloAddress> ActiveSilos { get; }

    SiloStatus StatusOf(SiloAddress silo);

    IWorkerGrain WorkerOn(SiloAddress silo);
}

internal sealed class ClusterWorkers(IClusterMembershipService membership, IGrainFactory grains) : IClusterWorkers
{
    public IEnumerable<SiloAddress> ActiveSilos =>
        membership.CurrentSnapshot.Members.Values.Where(silo => silo.Status == SiloStatus.Active)
            .Select(silo => silo.SiloAddress);

    public SiloStatus StatusOf(SiloAddress silo) => membership.CurrentSnapshot.GetSiloStatus(silo);

    public IWorkerGrain WorkerOn(SiloAddress silo) => grains.GetGrain<IWorkerGrain>(silo.ToParsableString());

    /// <summary>Tells every silo to stop a job. One that misses the call finds out from the store.</summary>
    public void CloseEverywhere(string jobId)
    {
        foreach (var silo in ActiveSilos)
        {
            WorkerOn(silo).Close(jobId).Ignore();
        }
    }

    /// <summary>A silo with this engine version; null when there is none.</summary>
    public async Task<SiloAddress?> FindSiloWithEngineAsync(string jobId, int version)
    {
        foreach (var silo in ActiveSilos)
        {
            if ((await WorkerOn(silo).Inspect(jobId)).EngineVersion == version)
            {
                return silo;
            }
        }

        return null;
    }
}
