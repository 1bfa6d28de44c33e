using System.Net;
using System.Net.Sockets;
using GridCV.Contracts.Transport;
using Microsoft.AspNetCore.Connections;

namespace GridCV.Client.Connection;

/// <summary>
/// Connects to the real gateway when Orleans asks for the one at <see cref="Wire.NominalGatewayPort"/>.
/// </summary>
internal sealed class GatewayConnectionFactory(DnsEndPoint gateway) : IConnectionFactory
{
    private static readonly TimeSpan TimeoutPerAddress = TimeSpan.FromSeconds(3);

    private IConnectionFactory? _sockets;

    /// <summary>Why there is no TCP connection; null once there is one.</summary>
    public string? Failure { get; private set; } = "no answer";

    public IConnectionFactory Wrap(IConnectionFactory factory)
    {
        _sockets = factory;
        return this;
    }

    public async ValueTask<ConnectionContext> ConnectAsync(
        EndPoint endpoint, CancellationToken cancellationToken = default)
    {
        // In random order, so that a name with an address for each silo spreads the clients and gets them past a frozen
        // silo.
        var addresses = await ResolveAsync(cancellationToken);
        Random.Shared.Shuffle(addresses);
        foreach (var address in addresses)
        {
            using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
            timeout.CancelAfter(TimeoutPerAddress);
            try
            {
                var connection = await _sockets!.ConnectAsync(new IPEndPoint(address, gateway.Port), timeout.Token);
                Failure = null;
                return connection;
            }
            catch (Exception) when (!cancellationToken.IsCancellationRequested)
            {
                Failure = timeout.IsCancellationRequested ? "no answer" : "the connection was refused";
            }
        }

        throw new GatewayException(Failure ?? "no address", null);
    }

    private async Task<IPAddress[]> ResolveAsync(CancellationToken cancellationToken)
    {
        try
        {
            return IPAddress.TryParse(gateway.Host, out var address)
                ? [address]
                : await Dns.GetHostAddressesAsync(gateway.Host, cancellationToken);
        }
        catch (SocketException)
        {
            Failure = $"the name {gateway.Host} cannot be resolved";
            return [];
        }
    }
}
