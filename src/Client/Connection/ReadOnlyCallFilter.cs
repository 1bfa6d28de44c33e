using GridCV.Contracts;
using GridCV.Contracts.Interfaces;
using GridCV.Contracts.Transport;
using GridCV.Engine;

namespace GridCV.Client.Connection;

/// <summary>
/// Explains to the holder of a read-only certificate why a call is not allowed. The silo enforces the rule, but can
/// only close the connection.
/// </summary>
internal sealed class ReadOnlyCallFilter : IOutgoingGrainCallFilter
{
    public Task Invoke(IOutgoingGrainCallContext context) => ReadOnlyCallAttribute.Allows(context.Request)
        ? context.Invoke()
        : throw new InputException(
            $"This certificate is read-only (OU={TlsCredentials.ReadOnlyUnit}). It can list and watch sweeps and fetch "
            + $"results. To submit, cancel or delete one, give {ClusterOptionKeys.Tls} a folder with a full client's.");
}
