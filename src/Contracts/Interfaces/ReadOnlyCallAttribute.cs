using Orleans.Serialization.Invocation;

namespace GridCV.Contracts.Interfaces;

/// <summary>Marks a grain method that changes nothing, which a client with a read-only certificate may call.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class ReadOnlyCallAttribute : Attribute
{
    /// <summary>Orleans' client asks this internal interface which grain types the cluster has.</summary>
    private const string ManifestInterface = "Orleans.Runtime.IClusterManifestSystemTarget";

    public static bool Allows(IInvokable call) =>
        call.GetMethod().IsDefined(typeof(ReadOnlyCallAttribute), inherit: false)
        || call.GetInterfaceType().FullName == ManifestInterface;
}
