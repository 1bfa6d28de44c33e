using GridCV.Contracts.Interfaces;
using GridCV.Contracts.Messages;
using GridCV.Grains.Infrastructure;
using Orleans.GrainDirectory;
using Orleans.Metadata;

namespace GridCV.Grains.Worker;

[GrainType(ComputedGrainDirectory.WorkerTypeName), GrainDirectory(ComputedGrainDirectory.Name)]
internal sealed class WorkerGrain(
    WorkerJobRegistry jobs,
    SiloResources resources,
    SiloLimits limits,
    StoreContact contact,
    ILocalSiloDetails local,
    GrainInterfaceTypeResolver interfaces) : Grain, IWorkerGrain
{
    private static readonly GrainType CellType = GrainType.Create(CellGrain.TypeName);

    private long _sequence;

    public Task<WorkerState> Inspect(string jobId)
    {
        CheckSilo();
        var job = jobs.Find(jobId);
        return Task.FromResult(new WorkerState(
            limits.EngineVersion, resources.Threads, job?.HasCells ?? false, job?.CannotReport ?? false,
            contact.Unbroken));
    }

    public Task Run(string jobId, CellOrder[] orders)
    {
        CheckSilo();
        jobs.Open(jobId);

        // GetGrain<ICellGrain> would work out the interface's name again for every cell.
        var cellInterface = interfaces.GetGrainInterfaceType(typeof(ICellGrain));
        foreach (var order in orders)
        {
            var id = GrainId.Create(CellType, GrainIdKeyExtensions.CreateGuidKey(order.Key, jobId));
            ((ICellGrain)GrainFactory.GetGrain(id, cellInterface)).Run(order, _sequence++).Ignore();
        }

        return Task.CompletedTask;
    }

    public Task Close(string jobId)
    {
        CheckSilo();
        jobs.Close(jobId);
        return Task.CompletedTask;
    }

    /// <summary>
    /// Orleans activates a dead silo's grains elsewhere, but a worker is of use only on its own silo.
    /// </summary>
    private void CheckSilo()
    {
        if (this.GetPrimaryKeyString() != local.SiloAddress.ToParsableString())
        {
            DeactivateOnIdle();
            throw new SiloUnavailableException($"Silo {this.GetPrimaryKeyString()} has left the cluster.");
        }
    }
}
