namespace GridCV.Cli.Tests;

public sealed class ResumeTests : IDisposable
{
    // Repeats and a tolerance of zero make it last several seconds on one thread, which leaves time to interrupt it.
    private const string SlowSweep =
        $"sweep {SmallFleet.Data} --p1 1-3 --p2 1-3 --p3 1-3 --alpha-steps 4 --refine-rounds 1 --folds 5 "
        + "--repeats 6 --tolerance 0 --max-iterations 30 --heads landmark";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_sweep_that_is_stopped_in_every_way_ends_with_the_bytes_of_an_unbroken_one()
    {
        _folder.Save(SmallFleet.Simulate(100));

        // The unbroken sweep runs meanwhile in another folder, which shows too that neither disturbs the other.
        using var unbroken = new RunningGridcv(_folder, $"{SlowSweep} --threads 3 --out unbroken");
        foreach (var signal in new[] { "INT", "KILL", "TERM" })
        {
            using var sweep = new RunningGridcv(_folder, $"{SlowSweep} --threads 1 --out broken");
            sweep.WaitForNewCells();
            sweep.Signal(signal);
            var stopped = sweep.Finish();
            Assert.False(File.Exists(_folder["broken/result.json"]));
            if (signal != "KILL")
            {
                Assert.Equal(130, stopped.ExitCode);
                Assert.Contains("resume", stopped.Error);
            }
        }

        _folder.Succeed($"{SlowSweep} --threads 1 --out broken");
        Assert.Equal(0, unbroken.Finish().ExitCode);

        var cells = _folder.Json("broken/result.json")["cells"]!;
        Assert.InRange((int)cells["reused"]!, 1, (int)cells["total"]! - 1);
        Assert.Equal(
            File.ReadAllBytes(_folder["unbroken/cv_results.csv"]), File.ReadAllBytes(_folder["broken/cv_results.csv"]));
        Assert.Equal(
            File.ReadAllBytes(_folder["unbroken/model.gridcv"]), File.ReadAllBytes(_folder["broken/model.gridcv"]));
    }

    [Fact]
    public void A_second_sweep_in_the_same_folder_is_refused_and_the_first_goes_on()
    {
        _folder.Save(SmallFleet.Simulate(40));
        var command = $"sweep {SmallFleet.Data} {SmallFleet.Grid} --out run";
        using var first = new RunningGridcv(_folder, command);
        first.WaitUntil(() => File.Exists(_folder["run/store.db"]));

        first.Signal("STOP");
        _folder.Refuse(command, "another");
        first.Signal("CONT");

        Assert.Equal(0, first.Finish().ExitCode);
        Assert.Equal(SmallFleet.Cells, (int)_folder.Json("run/result.json")["cells"]!["total"]!);
    }
}
