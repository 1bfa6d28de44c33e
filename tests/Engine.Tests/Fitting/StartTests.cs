using System.Globalization;
using System.Text.Json;
using GridCV.Engine.Caching;
using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Tests;

public sealed class StartTests
{
    private static readonly FitOptions Paper = new() { Protocol = Protocol.Paper, Exact = true };

    [Theory]
    [InlineData(Gaps.Frames)]
    [InlineData(Gaps.Both)]
    public void A_fit_that_keeps_no_projections_between_its_updates_is_the_same_fit(Gaps gaps)
    {
        using var scope = Scratch.Open();
        var dataset = Fleets.Noisy(seed: 4, gaps);
        var options = new FitOptions { Start = StartKind.Random };
        var training = new TrainingSet(dataset, dataset.Assets, options, rankLimit: 4, BuildContext.Plain);
        var start = Start.Of(training, new Ranks(2, 2, 2), LifeLaw.Lognormal, options, Fleets.Token);
        double[] CoresWith(long maxKeptBytes)
        {
            var fit = new BlockFit(training.Streams, start.Basis, maxKeptBytes: maxKeptBytes);
            fit.Iterate();
            fit.Iterate();
            return [.. fit.Cores.Values];
        }

        Fleets.AssertClose(CoresWith(long.MaxValue), CoresWith(0), 1e-9);
    }

    [Fact]
    public void A_fit_says_why_it_stopped()
    {
        var dataset = Fleets.Noisy(seed: 1, Gaps.Frames);
        var cutShort =
            Fleets.Fit(dataset, new Ranks(2, 2, 2), Paper with { Start = StartKind.Random, MaxIterations = 2 });
        Assert.Equal((StopReason.IterationLimit, 2), (cutShort.Stop, cutShort.Iterations));
        Assert.Equal(StopReason.Converged, Fleets.Fit(dataset, new Ranks(2, 2, 2), Paper).Stop);
    }

    [Fact]
    public void The_random_start_follows_the_seed_and_reaches_the_heuristic_starts_fit()
    {
        var dataset = Fleets.Noisy(seed: 1, Gaps.Frames);
        double[] Lives(FitOptions options) =>
            [.. Fleets.Fit(dataset, new Ranks(1, 1, 1), options).Predict(dataset).Select(p => p.Life)];
        var random = Paper with { Start = StartKind.Random };

        Assert.Equal(Lives(random), Lives(random));
        Assert.NotEqual(Lives(random), Lives(random with { Seed = 1 }));
        Fleets.AssertClose(Lives(Paper with { Tolerance = 1e-13 }), Lives(random with { Tolerance = 1e-13 }), 1e-5);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.001)]
    [InlineData(0)]
    public void Predictions_agree_with_the_NumPy_baseline(double alpha)
    {
        var baseline = Path.Combine(Needs.Checkout, "benchmarks");
        var python = Needs.Python("numpy");
        var dataset = Fleets.Noisy(seed: 6, Gaps.Frames, assets: 30);
        using var folder = new TempFolder();
        File.WriteAllText(folder["fleet.json"], JsonSerializer.Serialize(
            dataset.Assets.Select(
                asset => new
                {
                    frames = asset.FrameNumbers.ToArray(),
                    values = asset.Values.ToArray(),
                    life = asset.Life,
                })));
        const string Script = """
            import json, sys
            import numpy as np
            sys.dont_write_bytecode = True
            sys.path.insert(0, sys.argv[1])
            from baseline import reference
            fleet, alpha, ranks = json.load(open(sys.argv[2])), float(sys.argv[3]), (2, 2, 1)
            array = np.full((len(fleet), 7, 4, 5), np.nan)
            for stream, asset in zip(array, fleet):
                stream[np.array(asset["frames"]) - 1] = np.reshape(asset["values"], (-1, 4, 5))
            streams, y = reference.Streams.of(array), np.log([asset["life"] for asset in fleet])
            start, _ = reference.fit(streams, y, 1.0, ranks, tolerance=1e-14, max_iterations=5000)
            basis, _ = reference.fit(streams, y, alpha, ranks, start, tolerance=1e-14, max_iterations=5000)
            print(json.dumps(reference.predict_whole(basis, streams, y, streams).tolist()))
            """;
        var run = Tool.Run(
            python, "-c", Script, baseline, folder["fleet.json"], alpha.ToString(CultureInfo.InvariantCulture));
        Assert.True(run.ExitCode == 0, run.Error);

        var model = Fleets.Fit(
            dataset, new Ranks(2, 2, 1), Paper with { Tolerance = 1e-14, MaxIterations = 5000 }, alpha: alpha);
        Fleets.AssertClose(
            JsonSerializer.Deserialize<double[]>(run.Output)!,
            model.Predict(dataset).Select(p => Math.Exp(p.Location)),
            1e-5);
    }
}
