using GridCV.Contracts.Threading;

namespace GridCV.Cluster.Tests;

public sealed class PartitionTests(SharedPostgres postgres)
{
    /// <summary>partition.sh puts real silos in network namespaces, with a database of their own.</summary>
    [Fact]
    public async Task A_sweep_ends_as_an_embedded_run_though_a_worker_stays_cut_off_from_the_aggregator()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "This needs root on Linux.");
        Assert.SkipUnless(
            Tool.Run(Needs.Program("unshare"), "--net", "--pid", "--mount-proc", "--fork", "true").ExitCode == 0,
            "This container may not make namespaces.");
        Array.ForEach(["ip", "nft", "curl"], program => Needs.Program(program));
        postgres.SkipUnlessInstalled();
        var benchmarks = Path.Combine(Needs.Checkout, "benchmarks");
        var script = Path.Combine(Needs.Checkout, "tests", "Cluster.Tests", "Processes", "partition.sh");

        var result = await DedicatedThread.Run(() => Tool.Run(
            Path.Combine(benchmarks, "with-network.sh"), "3", "0", Path.Combine(benchmarks, "with-postgres.sh"), script,
            AppContext.BaseDirectory));

        Assert.True(result.ExitCode == 0, result.Output + result.Error);
        Assert.Contains("The sweep equals the embedded run", result.Output, StringComparison.Ordinal);
    }
}
