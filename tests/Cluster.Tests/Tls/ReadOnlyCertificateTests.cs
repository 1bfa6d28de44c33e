using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using GridCV.Client.Connection;
using GridCV.Contracts.Transport;

namespace GridCV.Cluster.Tests;

public sealed class ReadOnlyCertificateTests(SharedPostgres postgres)
{
    [Fact]
    public async Task A_read_only_certificate_watches_and_fetches_but_changes_nothing()
    {
        using var cluster = new TestCluster(postgres.Server, TestCluster.Slow);
        var certs = cluster.Folder["certs"];
        await Child.SucceedAsync("certs", "--out", certs);
        var silo = await cluster.Start(more: ["--tls", certs]).ReadyAsync();
        var id = await cluster.Client(Path.Combine(certs, "client"), silo.Gateway).SubmitFleetAsync();
        var readerFolder = Path.Combine(certs, "reader");
        var reader = cluster.Client(readerFolder, silo.Gateway);
        var watched = reader.ResultAsync(id);

        Assert.Equal(id, Assert.Single(await reader.ListAsync(Token)).Id);
        Func<Task>[] changes =
            [reader.SubmitFleetAsync, () => reader.CancelAsync(id, Token), () => reader.DeleteAsync(id, Token)];
        foreach (var change in changes)
        {
            var refusal = await Assert.ThrowsAsync<InputException>(change);
            Assert.Contains("read-only", refusal.Message, StringComparison.Ordinal);
        }

        // A client behind a TLS proxy does not know that the certificate is read-only, so the silo must refuse.
        using var proxy = new Forwarder(silo.Ports.Gateway, wrap: server => HandshakeAsync(server, readerFolder));
        await using var unaware =
            await GatewayConnection.OpenAsync(new DnsEndPoint("127.0.0.1", proxy.Port), tls: null);
        Assert.NotNull(await unaware.CallAsync(grains => grains.Store().Find(id), Token));
        await Assert.ThrowsAsync<GatewayException>(() => unaware.CallAsync(
            async grains =>
            {
                await grains.Aggregator(id).Delete();
                return true;
            },
            Token));
        await silo.LogsAsync("Delete is not a read-only call");

        Assert.True(await SiloPortAnswersAsync(silo, certs));
        Assert.False(await SiloPortAnswersAsync(silo, readerFolder));
        Assert.False(await SiloPortAnswersAsync(silo, Path.Combine(certs, "client")));

        await cluster.EndsAsEmbeddedAsync(reader, id);
        Assert.Equal(await Fleet.Expected, Fleet.Csv(await watched));
    }

    [Fact]
    public void A_read_only_certificate_is_not_a_silos_even_if_it_allows_server_use()
    {
        using var folder = new TempFolder();
        using var authority = new CompanyAuthority();
        new TlsFolder(authority.Issue(folder.Root, TimeSpan.FromHours(1), "CN=a, OU=plant")).CheckFitForSilo();

        authority.Issue(folder.Root, TimeSpan.FromHours(1), "CN=a, OU=plant, OU=gridcv-read-only");
        Assert.Throws<InputException>(new TlsFolder(folder.Root).CheckFitForSilo);
    }

    private static async Task<Stream> HandshakeAsync(Stream server, string folder)
    {
        var credentials = new TlsFolder(folder).Current;
        var secured = new SslStream(server);
        await secured.AuthenticateAsClientAsync(
            new SslClientAuthenticationOptions
            {
                TargetHost = "gridcv-silo",
                ClientCertificateContext = credentials.Context,
                CertificateChainPolicy = credentials.NewPolicy(),
            },
            Token);
        return secured;
    }

    /// <summary>A silo greets a peer that it accepts.</summary>
    private static async Task<bool> SiloPortAnswersAsync(SiloProcess silo, string folder)
    {
        using var socket = new TcpClient();
        await socket.ConnectAsync(IPAddress.Loopback, silo.Ports.Silo, Token);
        try
        {
            await using var secured = await HandshakeAsync(socket.GetStream(), folder);
            return await secured.ReadAsync(new byte[1], Token) > 0;
        }
        catch (IOException)
        {
            return false;
        }
    }
}
