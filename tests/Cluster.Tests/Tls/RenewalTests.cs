using System.Net;

namespace GridCV.Cluster.Tests;

public sealed class RenewalTests(SharedPostgres postgres)
{
    private const string Expiry = "tls_expiry_seconds";

    [Fact]
    public async Task A_chain_with_an_intermediate_is_accepted_and_is_renewed_in_place_during_a_sweep()
    {
        using var cluster = new TestCluster(postgres.Server, TestCluster.Slow);
        using var authority = new CompanyAuthority();
        var folder = authority.Issue(cluster.Folder["silo"], TimeSpan.FromHours(1));
        var clientFolder = authority.Issue(cluster.Folder["client"], TimeSpan.FromHours(1));
        var first = await cluster.Start(more: ["--tls", folder]).ReadyAsync();
        var id = await cluster.Client(clientFolder, first.Gateway).SubmitFleetAsync();
        Assert.InRange(await first.MetricAsync(Expiry), 3000, 3600);

        // Files that cannot be used change nothing.
        await File.WriteAllTextAsync(Path.Combine(folder, "tls.key"), "half written", Token);
        await first.LogsAsync("The earlier TLS files stay in use");
        Assert.Equal(HttpStatusCode.OK, await first.GetAsync("/readyz"));

        // It is issued again until the silo has seen it, since a busy machine could miss so short a life.
        await Until("a certificate that is about to expire is in use", async () =>
        {
            authority.Issue(folder, TimeSpan.FromSeconds(3));
            return await first.MetricAsync(Expiry) < 60;
        });
        await first.NotReadyAsync();
        await first.LogsAsync("The certificate expired");

        authority.Issue(folder, TimeSpan.FromDays(90));
        await first.ReadyAsync();
        Assert.InRange(await first.MetricAsync(Expiry), 89 * 86_400, 90 * 86_400);

        // These two would refuse the expired certificate.
        var second = await cluster.Start(more: ["--tls", folder]).ReadyAsync();
        await second.WorksAsync();
        await cluster.EndsAsEmbeddedAsync(cluster.Client(clientFolder, first.Gateway), id);
    }

    [Fact]
    public async Task A_client_reads_its_renewed_certificate_when_it_next_connects()
    {
        using var cluster = new TestCluster(postgres.Server);
        using var authority = new CompanyAuthority();
        var silo = cluster.Start(more: ["--tls", authority.Issue(cluster.Folder["silo"], TimeSpan.FromHours(1))]);
        var folder = authority.Issue(cluster.Folder["client"], TimeSpan.FromSeconds(5));
        var client = cluster.Client(folder, silo.Gateway);
        await Task.WhenAll(silo.ReadyAsync(), Task.Delay(TimeSpan.FromSeconds(5), Token));

        var refusal = await Assert.ThrowsAsync<ClusterException>(() => client.ListAsync(Token));
        Assert.Contains("certificate expired", refusal.Message, StringComparison.Ordinal);

        authority.Issue(folder, TimeSpan.FromHours(1));
        Assert.Empty(await client.ListAsync(Token));
    }
}
