namespace GridCV.Engine.Tests;

/// <summary>Small fleets that are awkward in several ways at once, each drawn from its seed.</summary>
public sealed class OddFleetTests
{
    /// <summary>The seeds whose fleets are too poor to learn from, and what is wrong with each.</summary>
    private static readonly Dictionary<int, string> Refusals = new()
    {
        [0] = "at least 3 failed assets",
        [1] = "No channel ever changes",
        [6] = "at least 3 failed assets",
        [13] = "Only one asset has failed",
        [15] = "Only two assets have failed",
    };

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 16)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_sweep_gives_ordered_finite_forecasts_that_survive_saving_or_the_expected_refusal(int seed)
    {
        var random = new Random(seed);
        var fleet = Draw(random);
        var options = new SweepOptions
        {
            P1 = [1, 2],
            P2 = [1],
            P3 = [1, 2],
            Alphas = [0, 1],
            RefineRounds = 0,
            Folds = 2,
            Distributions = [(LifeLaw)random.Next(6)],
            Fit = new() { Relative = random.Next(4) == 0, Whiten = random.Next(4) > 0, Screen = random.Next(4) > 0 },
        };
        if (Refusals.TryGetValue(seed, out var reason))
        {
            Assert.Contains(reason, Assert.Throws<InputException>(() => Fleets.Sweep(fleet, options)).Message);
            return;
        }

        var model = Fleets.Sweep(fleet, options).Model;
        using var file = new MemoryStream();
        model.Save(file);
        file.Position = 0;
        var service = fleet.Map((asset, frame, entry, value) => asset.Name switch
        {
            "0" => double.NaN,
            "1" => entry == 0 ? double.NaN : value,
            "2" => value * 50,
            _ => value,
        });
        Assert.All(Model.Load(file).Predict(service), prediction =>
        {
            double[] times = [prediction.Age, prediction.Quantile(0.01), prediction.Life, prediction.Quantile(0.99)];
            Assert.All([.. times, prediction.Location, prediction.Scale], value => Assert.True(double.IsFinite(value)));
            Assert.Equal(times.Order(), times);
            Assert.InRange(prediction.ChanceOfFailingWithin(1), 0, 1);
        });
    }

    private static Dataset Draw(Random random)
    {
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        var rows = Any(1, 2, 5, 12);
        var columns = Any(1, 1, 1, 3);
        var length = Any(1, 2, 6, 40);
        var holes = Any(0, 0, 0.1, 0.7);
        var gaps = Any(0, 0, 0.6);
        var censored = Any(0, 0.3, 0.7);
        var interval = Any(1, 1e-3, 3600);
        var isWhole = random.Next(2) == 0;
        var kinds = Enumerable.Range(0, rows * columns).Select(_ => random.Next(9)).ToArray();
        double Value(int kind, int asset, int frame, double used) =>
            random.NextDouble() < holes ? double.NaN : kind switch
            {
                0 => 7,
                1 => asset % 3,
                2 => frame,
                3 => used > 0.8 && asset % 2 == 0 ? 4e9 : 0,
                4 => double.NaN,
                5 => 1e12 + (1e6 * used),
                6 => used,
                _ => used + random.Normal(),
            };

        var assets = Enumerable.Range(0, Any(8, 16, 40)).Select(asset =>
        {
            var life = 1 + (length * Math.Exp(0.5 * random.Normal()));
            life = isWhole ? Math.Round(life) : life;
            var last = Math.Min((int)life, Any(length, int.MaxValue));
            int[] frames = [.. Enumerable.Range(1, last).Where(frame => frame == last || random.NextDouble() >= gaps)];
            double[] values =
                [.. frames.SelectMany(frame => kinds.Select(kind => Value(kind, asset, frame, frame / life)))];
            return new Asset($"{asset}", frames, values)
            {
                Life = life * interval,
                Failed = random.NextDouble() >= censored,
            };
        });
        string[]? channels = columns == 1 ? [.. Enumerable.Range(0, rows).Select(row => $"c{row}")] : null;
        return new Dataset(rows, columns, assets) { Channels = channels, FrameInterval = interval };
    }
}
