using GridCV.Grains.Store;

namespace GridCV.Cluster.Tests;

public sealed class DeadlyCellTests(SharedPostgres postgres)
{
    [Fact]
    public async Task A_cell_that_kills_the_only_silo_fails_alone_after_a_few_restarts_and_is_retried_on_resubmission()
    {
        using var cluster = new TestCluster(postgres.Server, new CellScript(Milliseconds: int.MaxValue));
        var silo = await cluster.Start().ReadyAsync();
        var client = cluster.Client(silo);
        var id = await client.SubmitFleetAsync();
        cluster.Script(new CellScript(Mishap: Mishap.KillsItsSilo));

        // As Kubernetes would.
        for (var deaths = 0; deaths <= CrashGuard.MaxTries; deaths++)
        {
            await silo.EndAsync();
            silo = cluster.Start(silo.Ports);
        }

        var result = await client.ResultAsync(id);
        Assert.Equal(1, result.Cells.Failed);
        var failed = Assert.Single(result.Candidates, candidate => candidate.Failure is not null);
        Assert.Contains("took its silo down", failed.Failure, StringComparison.Ordinal);

        cluster.Script(new CellScript());
        await client.SubmitFleetAsync();
        Assert.Equal(await Fleet.Expected, Fleet.Csv(await client.ResultAsync(id)));
    }
}
