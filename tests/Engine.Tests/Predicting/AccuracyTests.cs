using GridCV.Engine.Scoring;
using GridCV.Engine.Simulation;

namespace GridCV.Engine.Tests;

/// <summary>The simulated heat data, on a thinned grid. The benchmarks run the whole one.</summary>
public sealed class AccuracyTests
{
    private static readonly SweepOptions Grid =
        new() { P1 = [1, 3], P2 = [1, 3], P3 = [1, 3], Alphas = [0, 1], RefineRounds = 0, Folds = 3 };

    [Theory]
    [InlineData(0, 0, 0.004)]
    [InlineData(0.5, 0, 0.005)]
    [InlineData(0.9, 0, 0.012)]
    [InlineData(0, 0.3, 0.006)]
    public void Whole_streams_predict_well_with_frames_or_pixels_missing(double frames, double pixels, double most)
    {
        var (train, test) = new HeatSimulation(Missing: frames, MissingPixels: pixels).Split();
        var model = Fleets.Sweep(train, Grid with { Fit = new() { Protocol = Protocol.Paper } }).Model;
        Assert.InRange(Accuracy.Of(model.Score(test, [1])).MedianError!.Value, 0, most);
    }

    [Fact]
    public void Censored_assets_are_not_taken_for_failures()
    {
        var (train, test) = new HeatSimulation(Censored: 0.4).Split();
        double Error(Dataset fleet) =>
            Accuracy.Of(Fleets.Sweep(fleet, Grid).Model.Score(test, [0.3, 0.6])).MedianError!.Value;

        Assert.Equal(Metric.LogLikelihood, Scores.MetricFor(train, Grid));
        Assert.InRange(Error(train), 0, 0.006);
        Assert.InRange(Error(train.With(train.Assets.Select(asset => asset with { Failed = true }))), 0.015, 1);
    }

    [Fact]
    public void The_simulation_follows_finite_differences_on_the_plate()
    {
        const double Diffusivity = 0.8e-4, Ratio = Diffusivity * 0.25 / (0.01 * 0.01);
        var plate = new double[21, 21];
        for (var step = 0; step <= 90; step++)
        {
            var last = (double[,])plate.Clone();
            foreach (var (i, j) in from i in Enumerable.Range(0, 21) from j in Enumerable.Range(0, 21) select (i, j))
            {
                plate[i, j] = i % 20 == 0 || j % 20 == 0 ? 30
                    : last[i, j]
                        + (Ratio
                            * (last[i - 1, j] + last[i + 1, j] + last[i, j - 1] + last[i, j + 1] - (4 * last[i, j])));
            }
        }

        var rod = new HeatedRod(21).Shortfall(Diffusivity, 90);
        Assert.Equal(
            plate.Cast<double>(),
            rod.SelectMany(x => rod.Select(y => 30 * (1 - (x * y)))),
            (x, y) => Math.Abs(x - y) < 0.1);
        Assert.All(new HeatSimulation(Assets: 50).Generate(), asset => Assert.InRange(asset.Life!.Value, 70, 155));
    }
}
