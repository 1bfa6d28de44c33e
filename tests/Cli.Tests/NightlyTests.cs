using GridCV.Engine.Assessing;
using GridCV.Formats.Registry;
using GridCV.Workflows.Retraining;

namespace GridCV.Cli.Tests;

/// <summary>Many retrainings in one registry. Each model is judged on a large fleet that none of them saw.</summary>
public sealed class NightlyTests(ITestOutputHelper output) : IDisposable
{
    private static readonly SweepOptions Options =
        DriftingFleet.Options with { P1 = [1], P3 = [2], Folds = 5, Blend = 1 };

    private readonly TempFolder _folder = new();

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task In_a_year_with_bad_nights_the_current_model_stays_within_the_margin_of_the_best()
    {
        var registry = new ModelRegistry(_folder.Root);
        using var editor = await registry.EditAsync(Token);
        var unseen = Plant(day: 400, seed: 9, machines: 40);
        var best = double.PositiveInfinity;
        var ratios = new List<double>();

        // In each month the lives are booked ever later for ten nights. On one night they are shuffled, on one the
        // export holds three machines, and on one the settings are poor.
        var token = Token;
        (int, Dataset, SweepOptions, SweepResult) SweepOf(int night)
        {
            var data = Plant(300 + night, machines: night % 30 == 5 ? 3 : 10);
            var delay = 0.01 * Math.Max(0, (night % 30) - 19);
            data = night % 30 == 10 ? data.WithShuffledLives() : data.With(data.Assets.Select(
                (asset, i) => asset.Failed ? asset with { Life = asset.Life * (1 + (delay * (i % 3))) } : asset));
            var options = night % 30 == 15 ? Options with { P3 = [1], Fit = new() { Relative = true } } : Options;
            return (night, data, options, LocalSweep.Run(data, options, token));
        }

        var nights = Enumerable.Range(0, 365).Chunk(16).SelectMany(
            some => some.AsParallel().AsOrdered().Select(SweepOf));
        foreach (var (night, data, options, sweep) in nights)
        {
            if (new CandidateVersion(sweep, data, new() { Sweep = options }).Store(registry, editor, "").Promoted)
            {
                var error = sweep.Model.Score(unseen, Evaluation.AtCommonAges(unseen), 0.9)
                    .Where(one => one.Failed).Average(one => one.Error);
                best = Math.Min(best, error);
                ratios.Add(error / best);
                Assert.NotEqual(10, night % 30);
            }
        }

        output.WriteLine($"{ratios.Count} promotions; at worst {ratios.Max():F3} times the best error so far");
        Assert.InRange(ratios.Max(), 1, 1.1);
        Assert.InRange(ratios.Count, 100, 365);
    }

    [Fact]
    public async Task Small_losses_do_not_add_up_and_a_version_that_the_user_chose_becomes_the_one_to_beat()
    {
        var registry = new ModelRegistry(_folder.Root);
        using var editor = await registry.EditAsync(Token);
        var data = Plant(day: 300);
        var sweep = LocalSweep.Run(data, Options, Token);
        RegistryVersion Store(double worse)
        {
            var scored = sweep.OutOfFold.Select(
                one => one with { Predicted = one.Life + (worse * (one.Predicted - one.Life)) });
            return new CandidateVersion(sweep with { OutOfFold = [.. scored] }, data, new() { Sweep = Options })
                .Store(registry, editor, "");
        }

        RegistryVersion[] versions = [Store(1), Store(1.15), Store(1.3)];
        Assert.Equal([true, true, false], versions.Select(version => version.Promoted));
        Assert.StartsWith("Version 1 is the best so far", versions[2].Reason);

        editor.Promote(3);
        Assert.True(Store(1.4).Promoted);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task A_sound_rolling_export_is_promoted(int seed)
    {
        var registry = new ModelRegistry(_folder.Root);
        using var editor = await registry.EditAsync(Token);
        foreach (var data in new[] { Plant(300, seed, machines: 20), Plant(400, seed, machines: 20, from: 100) })
        {
            var version = new CandidateVersion(LocalSweep.Run(data, Options, Token), data, new() { Sweep = Options })
                .Store(registry, editor, "");
            Assert.True(version.Promoted, version.Reason);
        }
    }

    /// <summary>The runs of machines that are repaired when they fail, in an export of some days.</summary>
    private static Dataset Plant(int day, int seed = 0, int machines = 10, int from = 0)
    {
        IEnumerable<Asset> RunsOf(int machine)
        {
            var random = new Random((1000 * seed) + machine);
            for (int start = 0, number = 1; start < day;)
            {
                var life = (int)(60 * Math.Exp(0.25 * (Enumerable.Range(0, 12).Sum(_ => random.NextDouble()) - 6)));
                var own = new Random(random.Next());
                double[][] rows = [.. Enumerable.Range(1, life).Select(age => new[] { 1, -0.5 }
                    .Select(slope => (slope * 10 * age / life) + own.NextDouble()).ToArray())];
                int[] ages = [.. Enumerable.Range(1, life).Where(age => start + age > from && start + age <= day)];
                if (ages.Length > 0)
                {
                    double[] values = [.. ages.SelectMany(age => rows[age - 1])];
                    yield return new Asset($"m{machine}#{number++}", ages, values)
                    {
                        Life = ages[^1],
                        Failed = ages[^1] == life,
                        Group = $"m{machine}",
                    };
                }

                start += life;
            }
        }

        return new(2, 1, Enumerable.Range(1, machines).SelectMany(RunsOf)) { Channels = ["vibration", "flow"] };
    }
}
