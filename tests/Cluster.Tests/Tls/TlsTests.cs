using GridCV.Contracts.Transport;

namespace GridCV.Cluster.Tests;

public sealed class TlsTests(SharedPostgres postgres)
{
    [Fact]
    public async Task Only_a_client_with_a_certificate_from_the_clusters_authority_is_served()
    {
        using var cluster = new TestCluster(postgres.Server);
        var ours = cluster.Folder["ours"];
        var theirs = cluster.Folder["theirs"];
        await Task.WhenAll(Child.SucceedAsync("certs", "--out", ours), Child.SucceedAsync("certs", "--out", theirs));

        // The stranger trusts the cluster, so that it is the silo that does the refusing.
        File.Copy(Path.Combine(ours, "ca.crt"), Path.Combine(theirs, "client", "ca.crt"), overwrite: true);
        var a = cluster.StartPlain("--tls", ours);
        var b = cluster.StartPlain("--tls", ours);
        await Task.WhenAll(a.ReadyAsync(), b.ReadyAsync());
        using var forwarder = new Forwarder(a.Ports.Gateway);

        string?[] refused = [null, Path.Combine(theirs, "client")];
        foreach (var fault in await Task.WhenAll(refused.Select(
            tls => Assert.ThrowsAsync<ClusterException>(() => cluster.Client(tls, a.Gateway).ListAsync(Token)))))
        {
            Assert.Contains("no gateway accepted this client", fault.Message, StringComparison.Ordinal);
        }

        var client = cluster.Client(Path.Combine(ours, "client"), forwarder.Address);
        await cluster.EndsAsEmbeddedAsync(client, await client.SubmitFleetAsync());
        Assert.True(await b.MetricAsync("cells_computed_total") > 0);
    }

    [Fact]
    public async Task Certificates_pass_OpenSSL_keep_their_keys_private_and_are_never_overwritten()
    {
        using var folder = new TempFolder();
        var openssl = Needs.Program("openssl");
        await Child.SucceedAsync("certs", "--out", folder.Root);

        Assert.Equal(
            [0, 0, 0],
            [Verify("sslserver", "tls.crt"), Verify("sslclient", "tls.crt"), Verify("sslclient", "client/tls.crt")]);
        Assert.NotEqual(0, Verify("sslserver", "client/tls.crt"));
        Assert.Throws<InputException>(new TlsFolder(folder["client"]).CheckFitForSilo);
        Assert.All(
            Directory.GetFiles(folder.Root, "*.key", SearchOption.AllDirectories),
            key => Assert.True(
                OperatingSystem.IsWindows()
                || File.GetUnixFileMode(key) == (UnixFileMode.UserRead | UnixFileMode.UserWrite)));
        Assert.Equal(2, (await Child.RunAsync("certs", "--out", folder.Root)).ExitCode);

        int Verify(string purpose, string file) =>
            Tool.Run(openssl, "verify", "-x509_strict", "-purpose", purpose, "-CAfile", folder["ca.crt"], folder[file])
                .ExitCode;
    }
}
