using GridCV.Contracts;

namespace GridCV.Grains;

/// <summary>The cluster's silos, and the way to their workers.</summary>
internal sealed class ClusterWorkers(IClusterMembershipService membership, IGrainFactory grains)
{
    public IEnumerable<SiloAddress> Active =>
        membership.CurrentSnapshot.Members.Values.Where(silo => silo.Status == SiloStatus.Active)
            .Select(silo => silo.SiloAddress);

    public SiloStatus StatusOf(SiloAddress silo) => membership.CurrentSnapshot.GetSiloStatus(silo);

    public IWorkerGrain WorkerOn(SiloAddress silo) => grains.GetGrain<IWorkerGrain>(silo.ToParsableString());

    /// <summary>Tells every silo to stop a job. One that misses the call finds out from the store.</summary>
    public void CloseEverywhere(string jobId)
    {
        foreach (var silo in Active)
        {
            WorkerOn(silo).Close(jobId).Ignore();
        }
    }

    public async Task<SiloAddress?> FindEngineAsync(string jobId, int version)
    {
        foreach (var silo in Active)
        {
            if ((await WorkerOn(silo).Inspect(jobId)).EngineVersion == version)
            {
                return silo;
            }
        }

        return null;
    }
}
