using GridCV.Engine.Numerics;
using GridCV.Engine.Regression;
using MathNet.Numerics.LinearAlgebra;

namespace GridCV.Engine.Tests;

public sealed class RidgeTests
{
    [Theory]
    [InlineData(1, 19)]
    [InlineData(2, 19)]
    [InlineData(7, 19)]
    [InlineData(13, 11)]
    public void The_penalty_and_the_fit_equal_refitting_without_each_asset(int features, int assets)
    {
        using var scope = Scratch.Open();
        var random = new Random(features);
        var batches = LaneBuffer.LengthFor(assets);
        var cores = Scratch.Zeros(batches * features);
        var members = Scratch.Zeros(batches);
        var weights = Scratch.Zeros(batches);
        var responses = Scratch.Zeros(batches);
        for (var m = 0; m < assets; m++)
        {
            members.Values[m] = 1;
            weights.Values[m] = 0.2 + random.NextDouble();
            responses.Values[m] = random.Normal();
            for (var i = 0; i < features; i++)
            {
                responses.Values[m] += cores.Part(m / 8, features).Flat()[(i * 8) + (m % 8)] = random.Normal();
            }
        }

        var design = Design.Of(cores, features, members.Span, degree: 1);
        var x = Matrix<double>.Build.Dense(assets, design.Width);
        for (var m = 0; m < assets; m++)
        {
            var terms = new double[design.Width];
            design.Scaling().TermsOf(cores, m, terms);
            x.SetRow(m, terms);
        }

        var w = weights.Values[..assets].ToArray();
        var y = Vector<double>.Build.Dense(responses.Values[..assets].ToArray());
        double Predict(int penalty, int asset, bool leaveOut)
        {
            var weighted = x.MapIndexed((m, _, value) => leaveOut && m == asset ? 0 : value * w[m]).Transpose();
            var ridge = Matrix<double>.Build.DenseDiagonal(
                x.ColumnCount, x.ColumnCount, i => i == 0 ? 0 : w.Sum() * 1e-8 * Math.Pow(4, penalty));
            return x.Row(asset) * ((weighted * x) + ridge).Solve(weighted * y);
        }

        var best = Enumerable.Range(0, Ridge.Penalties)
            .MinBy(k => Enumerable.Range(0, assets).Sum(m => w[m] * Math.Pow(y[m] - Predict(k, m, true), 2)));
        var fit = new Ridge(design, weights.Span, responses.Span);

        Fleets.AssertClose(
            Enumerable.Range(0, assets).Select(m => Predict(best, m, false)),
            fit.Fitted.Flat()[..assets].ToArray(),
            1e-7);
        var (response, leverage) = fit.Predictor().Predict(x.Row(3).ToArray());
        Fleets.AssertClose([fit.Fitted.Flat()[3], fit.Leverages.Flat()[3]], [response, leverage], 1e-9);
    }
}
