using System.Net;
using GridCV.Client.Connection;
using GridCV.Contracts.Messages;
using GridCV.Contracts.Transport;
using GridCV.Engine.Data;
using GridCV.Engine.Jobs;

namespace GridCV.Cluster.Tests;

public sealed class LimitTests(SharedPostgres postgres)
{
    private static readonly Dataset Small = Fleet.Data;

    [Fact]
    public async Task A_silo_checks_what_it_is_sent_even_if_the_client_does_not()
    {
        using var cluster = new TestCluster(postgres.Server);
        var silo = await cluster.StartPlain("--max-dataset-mb", "1", "--max-cells", "300").ReadyAsync();
        var client = cluster.Client(silo);
        var wide = new Job(Fleet.Options with { Folds = 4 });
        var tooLarge = await Assert.ThrowsAsync<InputException>(
            () => client.SubmitAsync(Fleet.Large, Fleet.Options, Token));
        Assert.Contains("max-dataset-mb", tooLarge.OptionKeys);
        await Refused("--max-cells", () => client.SubmitAsync(Small, wide.Options, Token));

        await using var link =
            await GatewayConnection.OpenAsync(new DnsEndPoint("127.0.0.1", silo.Ports.Gateway), tls: null);
        var bytes = DatasetCodec.Chunks(Small, Wire.ChunkSize).Single().ToArray();
        await Refused("hash", () => link.CallAsync(grains => grains.Store().BeginUpload("not a hash", 1), Token));
        await link.CallAsync(grains => grains.Store().BeginUpload(Small.Hash, bytes.Length), Token);
        await Refused("no chunk 1", () => Upload(1, bytes));
        await Refused("no chunk 0", () => Upload(0, bytes[1..]));
        await Refused("--folds", () => Submit(new Job(Fleet.Options with { Folds = 1 })));
        await Refused("cannot be read", () => Submit(wide, json: "{"));
        await Refused("does not match", () => Submit(wide, json: new Job(Fleet.Options).ToJson()));
        Assert.Null(await Submit(wide));

        // Damaged on the way: the sweep fails, and the bytes are not kept under a hash that is not theirs.
        await Upload(0, [.. bytes[..^1], (byte)~bytes[^1]]);
        await Fails("does not match its hash", wide);
        Assert.Equal(0, await cluster.CountAsync("chunks"));
        await Upload(0, bytes);
        await Fails("--max-cells", wide);
        Assert.Equal(Fleet.Cells, (await client.RunAsync(Small, Fleet.Options)).Cells.Total);

        Task<JobStatus?> Submit(Job job, string? json = null) => link.CallAsync(
            grains => grains.Aggregator(job.IdFor(Small.Hash))
                .Submit(new JobSpec(job.IdFor(Small.Hash), Small.Hash, json ?? job.ToJson(), Job.EngineVersion)),
            Token);

        Task Upload(int position, byte[] chunk) => link.CallAsync(
            async grains =>
            {
                await grains.Store().Upload(Small.Hash, position, chunk);
                return true;
            },
            Token);

        async Task Fails(string cause, Job job) => Assert.Contains(
            cause,
            (await Assert.ThrowsAsync<FitException>(async () => await client.ResultAsync((await Submit(job))!.Id)))
                .Message,
            StringComparison.Ordinal);
    }

    private static async Task Refused(string cause, Func<Task> call) =>
        Assert.Contains(cause, (await Assert.ThrowsAsync<InputException>(call)).Message, StringComparison.Ordinal);
}
