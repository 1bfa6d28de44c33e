using System.Diagnostics.CodeAnalysis;
using Orleans.GrainDirectory;
using Orleans.Runtime.GrainDirectory;

namespace GridCV.Grains.Infrastructure;

/// <summary>
/// A grain directory that computes each address and stores none. A worker lives on the silo that its key names, and the
/// other grains on the silo that calls them. This spares each cell the network calls and memory of a registration.
/// </summary>
internal sealed class ComputedGrainDirectory(ILocalSiloDetails local) : IGrainDirectory, IGrainDirectoryCache
{
    public const string Name = "pinned";
    public const string WorkerTypeName = "gridcv.worker";

    private static readonly GrainType Worker = GrainType.Create(WorkerTypeName);

    public IEnumerable<(GrainAddress ActivationAddress, int Version)> KeyValues => [];

    public Task<GrainAddress?> Lookup(GrainId grainId) => Task.FromResult<GrainAddress?>(AddressOf(grainId));

    public bool LookUp(GrainId key, [NotNullWhen(true)] out GrainAddress? result, out int version)
    {
        result = AddressOf(key);
        version = 0;
        return true;
    }

    public Task<GrainAddress?> Register(GrainAddress address) => Task.FromResult<GrainAddress?>(address);

    public Task<GrainAddress?> Register(GrainAddress address, GrainAddress? previousAddress) => Register(address);

    public Task Unregister(GrainAddress address) => Task.CompletedTask;

    public Task UnregisterSilos(List<SiloAddress> siloAddresses) => Task.CompletedTask;

    public bool Remove(GrainId key) => false;

    public bool Remove(GrainAddress key) => false;

    public void AddOrUpdate(GrainAddress value, int version)
    {
    }

    public void Clear()
    {
    }

    private GrainAddress AddressOf(GrainId grain) => new()
    {
        GrainId = grain,
        SiloAddress = grain.Type == Worker ? SiloAddress.FromParsableString(grain.Key.ToString()) : local.SiloAddress,
    };
}
