using GridCV.Engine.Cells;

namespace GridCV.Cluster.Tests;

public sealed class FaultedCellTests(SharedPostgres postgres)
{
    [Fact]
    public async Task A_programming_error_fails_the_sweep_and_one_that_the_first_release_stored_is_not_reused()
    {
        using var cluster = new TestCluster(postgres.Server, new CellScript(Mishap: Mishap.Throws));
        var silo = await cluster.Start().ReadyAsync();
        var client = cluster.Client(silo);
        var id = await client.SubmitFleetAsync();

        var failure = await Assert.ThrowsAsync<FitException>(() => client.ResultAsync(id));
        Assert.Contains("scripted bug", failure.Message, StringComparison.Ordinal);
        Assert.Contains($"the log of silo S127.0.0.1:{silo.Ports.Silo}", failure.Message, StringComparison.Ordinal);
        await silo.LogsAsync("at GridCV.TestSilo.ScriptedEngine");

        // A finished sweep with one failed cell, which is then given the first release's wording.
        cluster.Script(new CellScript(Mishap: Mishap.Fails));
        await client.SubmitFleetAsync();
        Assert.Equal(1, (await client.ResultAsync(id)).Cells.Failed);
        await cluster.NumberAsync(
            $"UPDATE gridcv_cells SET result = {Literal("NullReferenceException: stored")} "
            + $"WHERE result = {Literal("scripted failure")}");

        cluster.Script(new CellScript());
        await client.SubmitFleetAsync();
        Assert.Equal(await Fleet.Expected, Fleet.Csv(await client.ResultAsync(id)));
    }

    private static string Literal(string failure) =>
        $"decode('{Convert.ToHexString(CellResult.Failed(failure).ToBytes())}', 'hex')";
}
