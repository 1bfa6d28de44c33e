using System.Net;
using System.Net.Sockets;
using GridCV.Contracts.Threading;
using GridCV.Contracts.Transport;
using GridCV.Silo.Certificates;
using GridCV.Silo.Hosting;
using GridCV.Silo.Postgres;
using Microsoft.Extensions.DependencyInjection;

namespace GridCV.Cluster.Tests;

public sealed class SettingsTests
{
    private static readonly SiloSettings Default = new(new PostgresAddress("Host=127.0.0.1"));

    [Fact]
    public void A_silo_does_not_listen_beyond_loopback_without_TLS_unless_told_to()
    {
        var open = Default with { Listen = IPAddress.Any };
        Assert.Contains("--insecure", Assert.Throws<InputException>(open.Validate).Message, StringComparison.Ordinal);
        (open with { Insecure = true }).Validate();
    }

    [Fact]
    public void An_IPv6_silo_must_not_listen_on_IPv4_alone()
    {
        var silo = Default with { Address = IPAddress.IPv6Loopback, Listen = IPAddress.Any, Insecure = true };
        Assert.Contains("--listen any", Assert.Throws<InputException>(silo.Validate).Message, StringComparison.Ordinal);
        (silo with { Listen = IPAddress.IPv6Any }).Validate();
    }

    [Fact]
    public void An_Orleans_that_registers_its_sockets_otherwise_is_refused_in_plain_words()
    {
        var services = new ServiceCollection().AddSingleton<IDisposable, MemoryStream>();
        var refusal =
            Assert.Throws<NotSupportedException>(() => OrleansServices.FindKeyedFactories<IDisposable>(services));
        Assert.StartsWith("GridCV cannot use Orleans 10.", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Every_fault_of_a_silos_settings_is_listed_at_once()
    {
        var wrong = Default with { Address = IPAddress.Any, Port = 0, HttpPort = 30000, Resources = new(0, 0, 0, 0) };
        Assert.Equal(8, Assert.Throws<InputException>(wrong.Validate).Message.Split('\n').Length);
    }

    [Fact]
    public void A_port_that_another_silo_would_share_is_refused()
    {
        var ports = SiloPorts.Free();
        using var other = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        other.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.ReuseAddress, true);
        other.Bind(new IPEndPoint(IPAddress.Loopback, ports.Gateway));
        other.Listen();

        var settings = Default with { Port = ports.Silo, GatewayPort = ports.Gateway, HttpPort = ports.Http };

        Assert.EndsWith(
            "--gateway-port.",
            Assert.Throws<InputException>(settings.CheckPortsAreFree).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public async Task Threads_and_cache_follow_the_limits_that_the_runtime_is_given()
    {
        var start = new System.Diagnostics.ProcessStartInfo(
            "dotnet",
            [Path.Combine(AppContext.BaseDirectory, "gridcv.dll"),
                "silo",
                "--store",
                $"Host=127.0.0.1;Port={FreePort.Next()}",
                .. SiloPorts.Free().Arguments])
        {
            // A container's limits reach the program through these same two figures.
            Environment = { ["DOTNET_PROCESSOR_COUNT"] = "3", ["DOTNET_GCHeapHardLimit"] = "0x40000000" },
        };
        var result = await DedicatedThread.Run(() => Tool.Run(start));
        Assert.Contains(
            "3 threads, a cache of 128 MB, and room for datasets of 341 MB", result.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("postgres://gridcv:secret/more@db/gridcv")]
    [InlineData("postgres://gridcv:12/secret@db/gridcv")]
    [InlineData("postgres://gridcv:12?secret@db/gridcv")]
    [InlineData("postgres://gridcv:secret@db/gridcv?sslmode=sometimes")]
    [InlineData("postgres://gridcv:secret@/gridcv")]
    [InlineData("mysql://gridcv:secret@db/gridcv")]
    [InlineData("host=db user=gridcv password=secret")]
    [InlineData("Host=db;Username=gridcv Password=secret")]
    [InlineData("Host=db;Password=one;secret=two")]
    [InlineData("Host=db;Port=secret")]
    [InlineData("Password=secret")]
    public void A_malformed_connection_string_is_refused_without_being_shown(string text) =>
        Assert.DoesNotContain(
            "secret",
            Assert.Throws<InputException>(() => new PostgresAddress(text)).ToString(),
            StringComparison.Ordinal);

    [Theory]
    [InlineData("localhost")]
    [InlineData(":30000")]
    [InlineData("localhost:70000")]
    [InlineData("http://localhost:30000")]
    public void A_malformed_gateway_is_refused(string gateway) =>
        Assert.Contains(gateway, Assert.Throws<InputException>(() =>
            new SweepClient(new() { Gateways = { gateway } })).Message, StringComparison.Ordinal);

    [Fact]
    public void Gateways_may_be_names_or_addresses_of_either_family() => Assert.Equal(
        [new DnsEndPoint("gridcv.plant.svc", 80), new DnsEndPoint("::1", 30000)],
        new SweepClientOptions { Gateways = { " gridcv.plant.svc:80", "[::1]:30000" } }.Validate());

    [Fact]
    public async Task The_injected_client_is_shared_connects_late_and_obeys_its_token()
    {
        using var services = new ServiceCollection()
            .AddSweepClient(options => options.Gateways.Add($"127.0.0.1:{FreePort.Next()}"))
            .Services.BuildServiceProvider();
        var client = services.GetRequiredService<SweepClient>();

        Assert.Same(client, services.GetRequiredService<SweepClient>());
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => client.ListAsync(new CancellationToken(canceled: true)));
    }

    [Fact]
    public void A_TLS_folder_that_lacks_a_file_or_has_expired_is_refused()
    {
        using var folder = new TempFolder();
        using var authority = new PrivateAuthority(DateTimeOffset.UtcNow.AddYears(-PrivateAuthority.Years - 1));
        var pair = authority.IssueForSilo();
        File.WriteAllText(folder["ca.crt"], authority.Own.Certificate);
        File.WriteAllText(folder["tls.crt"], pair.Certificate);
        Assert.Contains(
            folder["tls.key"],
            Assert.Throws<InputException>(() => new TlsFolder(folder.Root)).Message,
            StringComparison.Ordinal);

        File.WriteAllText(folder["tls.key"], pair.Key);
        Assert.Contains(
            "expired",
            Assert.Throws<InputException>(() => new TlsFolder(folder.Root)).Message,
            StringComparison.Ordinal);
    }
}
