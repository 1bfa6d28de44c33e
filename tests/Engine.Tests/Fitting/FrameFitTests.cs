using GridCV.Engine.Caching;
using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;
using GridCV.Engine.Preparing;
using MathNet.Numerics.LinearAlgebra;

namespace GridCV.Engine.Tests;

/// <summary>The supervision of every frame, against a plain transcription of its objective.</summary>
public sealed class FrameFitTests
{
    private static readonly MatrixBuilder<double> Build = Matrix<double>.Build;

    [Fact]
    public void A_label_is_the_failures_beyond_those_expected_and_a_censored_frame_has_only_its_exposure()
    {
        // The failures have 2 and 4 left, so those are the horizons. By the first there is 1 failure in an exposure of
        // 3.5; from there to the second, 1 in 1.5.
        using var scope = Scratch.Open();
        LabelledFrame[] frames = [new(0, 1, 2, true), new(1, 1, 4, true), new(2, 1, 1, false), new(3, 1, 3, false)];
        double[] first = [1 - (1 / 3.5), -1 / 3.5, -0.5 / 3.5, -1 / 3.5];
        double[] second = [first[0], first[1] + 1 - (1 / 1.5), first[2], first[3] - (0.5 / 1.5)];
        var labels = FailureLabels.Of(frames).Transposed();

        Assert.Equal(2, labels.Rows);
        foreach (var (horizon, expected) in new[] { first, second }.Index())
        {
            var size = Math.Sqrt(expected.Average(value => value * value));
            Fleets.AssertClose(expected.Select(value => value / size), labels.Row(horizon).ToArray(), 1e-8);
        }
    }

    [Theory]
    [InlineData(12, 1, 0.5, 2, 1)]
    [InlineData(40, 1, 0.2, 3, 1)]
    [InlineData(1, 9, 0.9, 1, 2)]
    [InlineData(4, 5, 0.5, 1, 1)]
    [InlineData(4, 5, 0.2, 2, 3)]
    [InlineData(5, 3, 0.9, 3, 1)]
    public void No_nearby_factors_explain_more(int rows, int columns, double alpha, int p1, int p2)
    {
        using var scope = Scratch.Open();
        var fleet = Hidden(rows, columns);
        var options = new FitOptions { Screen = false, Exact = true, Tolerance = 1e-11, MaxIterations = 20_000 };
        var training = new TrainingSet(fleet, fleet.Assets, options, rankLimit: 4, BuildContext.Plain);
        var ranks = new Ranks(p1, p2, 1);
        var moments = training.MomentsIn(training.FilterSpace(ranks));
        var fit = FrameFit.Of(moments, alpha, ranks, options, Fleets.Token);
        var explained = Objective(fleet, alpha, ridge: moments.Metric[0, 0] - moments.Covariance[0, 0]);
        var u1 = Build.DenseOfRowMajor(rows, p1, fit.Rows.Values);
        var u2 = Build.DenseOfRowMajor(columns, p2, fit.Columns.Values);
        var best = explained(u1.KroneckerProduct(u2));

        // A wide table is solved in a subspace, which costs it a little.
        var allowance = rows * columns > 26 ? 1e-3 : 1e-7;
        foreach (var seed in Enumerable.Range(0, 20))
        {
            var step = seed % 2 == 0 ? 0.01 : 0.3;
            var other = (u1 + (step * Build.Random(rows, p1, seed)))
                .KroneckerProduct(u2 + (step * Build.Random(columns, p2, seed + 100)));
            Assert.InRange(explained(other), 0, best + allowance);
        }

        // The first signal explains most.
        var signals = u1.KroneckerProduct(u2) * Build.DenseOfRowMajor(p1 * p2, p1 * p2, fit.Axes.Values);
        double[] each = [.. signals.EnumerateColumns().Select(signal => explained(signal.ToColumnMatrix()))];
        Assert.Equal(each.OrderDescending(), each);
        Assert.Equal(best, each.Sum(), 1e-6);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(0.5, false)]
    [InlineData(0.3, true)]
    public void Faint_wear_under_loads_is_found_only_with_supervision(double censored, bool entersLate)
    {
        var random = new Random(1);
        var whole = PlantFleet.Of(150, seed: 1, PlantFleet.FaintWear(16));
        var fleet = whole.With(whole.Assets.Select(asset =>
        {
            var stop = random.NextDouble() < 1.5 * censored ? random.Next(10, 60) : int.MaxValue;
            return stop < asset.Life ? asset.FirstFrames(stop) with { Life = stop, Failed = false } : asset;
        }));
        var late =
            fleet.Only(frame => frame > 20).Assets.Where(asset => entersLate && asset.Name[^1] % 2 == 0).ToList();
        fleet = fleet.With(late.UnionBy(fleet.Assets.Where(a => !entersLate || a.Name[^1] % 2 == 1), a => a.Name));
        var service = PlantFleet.Of(100, seed: 2, PlantFleet.FaintWear(16));
        double Error(double alpha) => Fleets.Fit(fleet, new Ranks(1, 1, 2), alpha: alpha).ErrorOverAge(service);

        Assert.InRange(Error(alpha: 0.2), 0, 0.6);
        Assert.InRange(Error(alpha: 1), 0.9, 1.3);
    }

    [Fact]
    public void A_filter_fills_a_dead_pixel_and_is_not_misled_by_the_scene_behind_it()
    {
        var fleet = Hidden(6, 6).Map((_, _, _, value) => value + 1000);
        var model = Fleets.Fit(fleet, new Ranks(1, 1, 2), alpha: 0.1);
        var service = fleet.At(15);
        var whole = model.Predict(service);
        var holed = model.Predict(service.Map((_, _, pixel, value) => pixel == 14 ? double.NaN : value));

        Assert.InRange(whole.Zip(holed, (one, other) => Math.Abs((other.Life / one.Life) - 1)).Average(), 0, 0.15);
    }

    /// <summary>Frames of noise and a strong load, with a weaker pattern that grows with the wear.</summary>
    private static Dataset Hidden(int rows, int columns)
    {
        var random = new Random(1);
        return new Dataset(rows, columns, Enumerable.Range(0, 60).Select(name =>
        {
            var life = (int)(30 * Math.Exp(0.3 * random.Normal()));
            double[] values =
            [
                .. from frame in Enumerable.Range(1, life)
                   let load = 3 * random.Normal()
                   from pixel in Enumerable.Range(0, rows * columns)
                   select (load * (1 + (0.1 * (pixel % columns)))) + (0.3 * random.Normal())
                       + (2 * Math.Cos((pixel / columns) + 0.3) * Math.Cos(pixel % columns) * frame / life),
            ];
            return new Asset($"{name}", Enumerable.Range(1, life).ToArray(), values) { Life = life + 0.5 };
        }));
    }

    /// <summary>
    /// For filters W: alpha times the share of X, plus 1 - alpha times the share of Y's regression, that X W explains.
    /// A ridge is the same as further rows of X, whose labels are zero.
    /// </summary>
    private static Func<Matrix<double>, double> Objective(Dataset fleet, double alpha, double ridge)
    {
        List<LabelledFrame> frames =
        [
            .. from asset in fleet.Assets.Index()
               from frame in asset.Item.FrameNumbers.ToArray()
               select new LabelledFrame(asset.Index, frame, asset.Item.Life!.Value - frame, true),
        ];
        var size = fleet.Rows * fleet.Columns;
        var ages = Build.Dense(frames.Count, 3, (row, power) => Math.Pow(frames[row].Age, power));
        Matrix<double> BeyondAge(Matrix<double> values) => values - (ages * ages.QR().Solve(values));
        var labels = FailureLabels.Of(frames);
        var y = BeyondAge(Build.Dense(frames.Count, labels.Columns, (row, horizon) => labels[row, horizon]));
        var x = BeyondAge(Build.DenseOfRowMajor(frames.Count, size, fleet.Assets.SelectMany(a => a.Values.ToArray())));
        var total = Math.Pow(x.FrobeniusNorm(), 2);
        var padded = x.Stack(Math.Sqrt(ridge * total / size) * Build.DenseIdentity(size));
        var paddedLabels = y.Stack(Build.Dense(size, y.ColumnCount));

        // The frames that are explained have the padded ones' directions, with the spread of the real ones.
        var svd = x.QR().R.Svd();
        var frameTarget = padded * svd.VT.Transpose() * Build.DiagonalOfDiagonalVector(svd.S.PointwiseDivide(
            svd.S.Map(value => Math.Sqrt((value * value) + (ridge * total / size)))));
        static double Explained(Matrix<double> signals, Matrix<double> target) =>
            Math.Pow((signals * signals.QR().Solve(target)).FrobeniusNorm(), 2);
        return filters => (alpha * Explained(padded * filters, frameTarget) / total)
            + ((1 - alpha) * Explained(padded * filters, paddedLabels) / Explained(padded, paddedLabels));
    }
}
