using GridCV.Server.Tests;
using GridCV.Workflows;

[assembly: AssemblyFixture(typeof(SharedServer))]

namespace GridCV.Server.Tests;

/// <summary>
/// One real server for the tests that leave it running. It has a registry of two versions and one finished sweep, and
/// the command line's results for that sweep lie beside it.
/// </summary>
public sealed class SharedServer : IAsyncLifetime
{
    internal TempFolder Folder { get; } = new();

    internal Daemon Process { get; private set; } = null!;

    internal Caller Owner { get; private set; } = null!;

    internal Caller Reader => Owner with { Bearer = Caller.ReadToken };

    internal Caller Stranger => Owner with { Bearer = null };

    internal string SweepId { get; private set; } = "";

    public async ValueTask InitializeAsync()
    {
        Folder.Save(SmallFleet.Simulate(assets: 30));
        Folder.Save(SmallFleet.Simulate(assets: 6, seed: 1), "today");
        Process = Daemon.Serve(Folder, "--data server --registry registry");
        File.WriteAllText(Folder["options.json"], Forms.Options(Forms.Small));
        var commandLine = Task.Run(
            () => Folder.Succeed("sweep fleet.npy --lives fleet-lives.csv --config options.json --out run"));
        foreach (var assets in new[] { 20, 30 })
        {
            var options = new RetrainOptions { Sweep = SmallFleet.Options with { Heads = [HeadKind.Landmark] } };
            await Workflow.RetrainAsync(
                DataSource.FromDataset(SmallFleet.Simulate(assets)), Folder["registry"], options);
        }

        Owner = new Caller(await Process.AddressAsync());
        SweepId = await Owner.SweepAsync(Folder.Fleet());
        await commandLine;
    }

    public ValueTask DisposeAsync()
    {
        Process.Dispose();
        Folder.Dispose();
        return ValueTask.CompletedTask;
    }
}
