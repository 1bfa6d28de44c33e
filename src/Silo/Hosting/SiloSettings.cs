using System.Net;
using System.Net.Sockets;
using GridCV.Contracts;
using GridCV.Contracts.Transport;
using GridCV.Engine;
using GridCV.Engine.Jobs;
using GridCV.Grains.Infrastructure;
using GridCV.Silo.Postgres;

namespace GridCV.Silo.Hosting;

/// <summary>How to run one node of a cluster.</summary>
internal sealed record SiloSettings(PostgresAddress Store)
{
    private const int MaxKeepDays = 36_500;

    /// <summary>Every interface. A socket on IPv6's wildcard accepts IPv4 too.</summary>
    public static IPAddress AnyAddress => Socket.OSSupportsIPv6 ? IPAddress.IPv6Any : IPAddress.Any;

    /// <summary>Where the other silos reach this one.</summary>
    public IPAddress Address { get; init; } = IPAddress.Loopback;

    /// <summary>Where all three ports listen; by default on <see cref="Address"/> alone.</summary>
    public IPAddress Listen { get => field ?? Address; init; }

    public int Port { get; init; } = 11111;

    public int GatewayPort { get; init; } = 30000;

    public int HttpPort { get; init; } = 8080;

    public TlsFolder? Tls { get; init; }

    public bool Insecure { get; init; }

    public bool JsonLogs { get; init; }

    /// <summary>How long an ended sweep is kept after the last use of its dataset; null for ever.</summary>
    public int? KeepDays { get; init; }

    public SiloResources Resources { get; init; } = SiloResources.Default;

    private (OptionKey Option, int Number)[] Ports =>
    [
        (ClusterOptionKeys.Port, Port),
        (ClusterOptionKeys.GatewayPort, GatewayPort),
        (ClusterOptionKeys.HttpPort, HttpPort),
    ];

    public void Validate()
    {
        InputException.ThrowIfAny(Rules().Where(rule => !rule.Holds).Select(rule => rule.Fault));
        Tls?.CheckFitForSilo();
    }

    /// <summary>
    /// Needed because Orleans binds with address reuse, and would silently share a port with another silo.
    /// </summary>
    public void CheckPortsAreFree() => InputException.ThrowIfAny(Ports.Select(TryBind).OfType<string>().Distinct());

    private static bool IsWildcard(IPAddress address) =>
        address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any);

    private IEnumerable<(bool Holds, string Fault)> Rules()
    {
        foreach (var (option, number) in Ports)
        {
            yield return (number is >= 1 and <= IPEndPoint.MaxPort,
                $"{option} must be from 1 to 65535, but it is {number}.");
        }

        yield return (
            Ports.DistinctBy(port => port.Number).Count() == 3,
            $"{ClusterOptionKeys.Port}, {ClusterOptionKeys.GatewayPort} and {ClusterOptionKeys.HttpPort} "
                + "must all differ.");
        yield return (
            Tls is not null || Insecure || IPAddress.IsLoopback(Listen),
            $"Anyone who can reach {Listen} could use this silo and read its results. Give {ClusterOptionKeys.Tls} DIR "
            + $"(`gridcv certs` makes one), or {ClusterOptionKeys.Insecure} if the network is trusted.");
        yield return (
            !IsWildcard(Address),
            $"{ClusterOptionKeys.Address} is where the other silos reach this one, so it cannot be {Address}. Give "
            + $"this machine's IP address, and {ClusterOptionKeys.Listen} {Address} to listen on every interface.");
        yield return (
            Address.AddressFamily == Listen.AddressFamily || !Listen.Equals(IPAddress.Any),
            $"{ClusterOptionKeys.Listen} {Listen} covers only IPv4, so the other silos could not reach {Address}. "
            + $"Give {ClusterOptionKeys.Listen} any.");
        yield return (
            KeepDays is null or (>= 1 and <= MaxKeepDays),
            $"{ClusterOptionKeys.KeepDays} must be from 1 to {MaxKeepDays}, but it is {KeepDays}.");
        yield return (Resources.Threads is >= 1 and <= 4096,
            $"{ClusterOptionKeys.Threads} must be from 1 to 4096, but it is {Resources.Threads}.");
        yield return (Resources.CacheBytes > 0, $"{ClusterOptionKeys.CacheMb} must be at least 1.");
        yield return (Resources.MaxDatasetBytes > 0, $"{ClusterOptionKeys.MaxDatasetMb} must be at least 1.");
        yield return (Resources.MaxCells is >= 1 and <= JobPlan.MaxCells,
            $"{ClusterOptionKeys.MaxCells} must be from 1 to {JobPlan.MaxCells}.");
    }

    private string? TryBind((OptionKey Option, int Number) port)
    {
        try
        {
            using var socket = new Socket(Listen.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            if (Listen.Equals(IPAddress.IPv6Any))
            {
                socket.DualMode = true;
            }

            socket.Bind(new IPEndPoint(Listen, port.Number));
            return null;
        }
        catch (SocketException fault)
        {
            return fault.SocketErrorCode == SocketError.AddressNotAvailable
                ? $"{Listen} is not an address of this machine. Check {ClusterOptionKeys.Address} and "
                    + $"{ClusterOptionKeys.Listen}."
                : $"Cannot listen on {new IPEndPoint(Listen, port.Number)}: {fault.Message}. Choose "
                    + $"another {port.Option}.";
        }
    }
}
