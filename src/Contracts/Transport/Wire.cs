using GridCV.Contracts.Messages;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Orleans.Serialization;

namespace GridCV.Contracts.Transport;

/// <summary>What clients and silos must agree on.</summary>
internal static class Wire
{
    /// <summary>Datasets and outcomes travel, and are stored, in pieces of this size.</summary>
    public const int ChunkSize = 1 << 20;

    /// <summary>
    /// A gateway serves only clients that call it by its advertised port on loopback or on its own address, which a
    /// forwarder or a load balancer hides. So every silo advertises this port, whichever it listens on, and every
    /// client calls its gateway 127.0.0.1 on this port, whichever address it really connects to.
    /// </summary>
    public const int NominalGatewayPort = 30000;

    public static int ChunksIn(long length) => (int)((length + ChunkSize - 1) / ChunkSize);

    public static void Configure(IServiceCollection services) => services
        .Configure<ClusterOptions>(options =>
        {
            options.ClusterId = "gridcv";
            options.ServiceId = "gridcv";
        })
        .Configure<ExceptionSerializationOptions>(options => options.SupportedNamespacePrefixes.Add("GridCV"));

    /// <summary>Whether a failed grain call may succeed once the cluster has settled.</summary>
    public static bool IsTransient(Exception fault) =>
        fault is OrleansException or TimeoutException or StoreUnavailableException;
}
