namespace GridCV.Engine.Tests;

/// <summary>
/// Fleets whose lives follow a law exactly, given one sensor. The forecasts are compared with the true probabilities.
/// Run with <c>-showLiveOutput</c> to see the figures.
/// </summary>
public sealed class KnownTruthTests(ITestOutputHelper output)
{
    /// <summary>The shares of the fleet that have failed at the young, the median and the old age.</summary>
    private static readonly double[] Shares = [0.01, 0.5, 0.85];

    public static TheoryData<LifeLaw, double> Cases =>
        [.. from law in Enum.GetValues<LifeLaw>() from censored in new[] { 0, 0.5, 0.95 } select (law, censored)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_landmark_regression_gives_the_true_risks(LifeLaw law, double censored)
    {
        var truth = new Truth(law);
        var training = truth.Fleet(censored > 0.9 ? 16_000 : 6000, censored, seed: 1);
        Check(
            truth,
            training,
            Fleets.Fit(training, new Ranks(1, 1, 1), law: law, alpha: 1),
            $"landmark {law} {censored}");
    }

    [Theory]
    [InlineData(LifeLaw.Lognormal, 0)]
    [InlineData(LifeLaw.Weibull, 0.5)]
    [InlineData(LifeLaw.Logistic, 0.95)]
    public void The_blend_gives_the_true_risks(LifeLaw law, double censored)
    {
        var truth = new Truth(law);
        var training = truth.Fleet(censored > 0 ? 5000 : 2000, censored, seed: 2);
        var options = new SweepOptions { P1 = [1], P2 = [1], P3 = [1], Alphas = [1], Folds = 3, Distributions = [law] };
        Check(truth, training, Fleets.Sweep(training, options).Model, $"blend {law} {censored}");
    }

    private void Check(Truth truth, Dataset training, Model model, string name)
    {
        // An age is judged if a hundred failures come after it. Under the heaviest censoring only the young age is.
        var judged = Shares.Select(truth.FrameAt).Where(frame =>
            training.Assets.Count(asset => asset.Failed && asset.Life > training.Timeline.TimeOf(frame)) >= 100)
            .ToList();
        Assert.Equal(training.Assets.Count(asset => asset.Failed) * 10 < training.Assets.Count ? 1 : 3, judged.Count);
        foreach (var frame in judged)
        {
            var (risk, trueRisk, early) = truth.Judge(model, frame);
            output.WriteLine($"{name} frame {frame}: risk {risk:F4}, true {trueRisk:F4}, before q0.05 {early:F3}");
            Assert.InRange(risk / trueRisk, 0.8, 1.2);
            Assert.InRange(early, 0.03, 0.07);
        }
    }

    /// <summary>
    /// A fleet whose sensor reads a fixed number, of which the location of life is a linear function.
    /// </summary>
    private sealed class Truth
    {
        private const double Interval = 5, Slope = 0.15, Scale = 0.2, Horizon = 5;

        private readonly LifeLaw _law;
        private readonly double[] _sortedLives;

        public Truth(LifeLaw law)
        {
            _law = law;
            var random = new Random(0);
            _sortedLives = [.. Enumerable.Range(0, 20_000).Select(_ => Draw(random).Life).Order()];
        }

        public int FrameAt(double share) => (int)Math.Round(LifeAt(share) / Interval);

        /// <summary>
        /// Half censored means at random times. Beyond that, the whole fleet is stopped at one early time.
        /// </summary>
        public Dataset Fleet(int assets, double censored, int seed)
        {
            var random = new Random(seed);
            return DatasetOf(Enumerable.Range(0, assets).Select(i =>
            {
                var (sensor, life) = Draw(random);
                var stop = censored == 0 ? life
                    : censored > 0.9 ? LifeAt(1 - censored)
                    : 2 * LifeAt(0.5) * random.NextDouble();
                var end = Math.Min(life, stop);
                return AssetOf(i, sensor, Math.Max(1, (int)(end / Interval)), random) with
                {
                    Life = end,
                    Failed = life <= stop,
                };
            }));
        }

        /// <summary>
        /// Over new assets that reach a frame: the mean predicted and true risks within the horizon, and the true
        /// chance of failing before the predicted 5% quantile.
        /// </summary>
        public (double Risk, double TrueRisk, double Early) Judge(Model model, int frame)
        {
            var random = new Random(frame);
            var age = frame * Interval;
            double[] sensors = [.. Enumerable.Range(0, int.MaxValue).Select(_ => Draw(random))
                .Where(asset => asset.Life > age).Take(400).Select(asset => asset.Sensor)];
            var predictions =
                model.Predict(DatasetOf(sensors.Select((sensor, i) => AssetOf(i, sensor, frame, random))));
            double Chance(double sensor, double time) => 1 - (Survival(sensor, time) / Survival(sensor, age));
            return (
                predictions.Average(prediction => prediction.ChanceOfFailingWithin(Horizon)),
                sensors.Average(sensor => Chance(sensor, age + Horizon)),
                sensors.Zip(predictions, (sensor, prediction) => Chance(sensor, prediction.Quantile(0.05))).Average());
        }

        private static Dataset DatasetOf(IEnumerable<Asset> assets) =>
            new(1, 1, assets) { Channels = ["sensor"], FrameInterval = Interval };

        private static Asset AssetOf(int name, double sensor, int frames, Random random) => new(
            $"{name}",
            Enumerable.Range(1, frames).ToArray(),
            Enumerable.Range(0, frames).Select(_ => 10 + sensor + (0.01 * random.Normal())).ToArray());

        private double LifeAt(double share) => _sortedLives[(int)(share * _sortedLives.Length)];

        private (double Sensor, double Life) Draw(Random random)
        {
            var sensor = random.Normal();
            var shift = (Slope * sensor) + (Scale * Densities.Draw(_law, random));
            return (sensor, Densities.IsLog(_law) ? 100 * Math.Exp(shift) : Math.Max(Interval, 100 + (40 * shift)));
        }

        private double Survival(double sensor, double time)
        {
            var shift = Densities.IsLog(_law) ? Math.Log(time / 100) : (time - 100) / 40;
            return Densities.Survival(_law, (shift - (Slope * sensor)) / Scale);
        }
    }
}
