using GridCV.Engine.Heads;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Tests;

public sealed class NetworkGradientTests
{
    private const int Width = HazardHeadTests.Width;

    [Fact]
    public void Backpropagation_gives_the_numerical_gradient_of_the_Poisson_loss()
    {
        const double Step = 1e-5;
        var random = new Random(3);
        double[] edges = [.. Enumerable.Range(0, 21).Select(k => Math.Pow(k / 20.0, 1.5))];
        var rows = HazardHeadTests.Draw(10, baseRate: 1) with { Edges = edges };
        float[] inputs = [.. Enumerable.Range(0, rows.Count * Width).Select(_ => (float)random.Normal())];
        float[] parameters =
            [.. Enumerable.Range(0, NetworkPass.ParameterCount(Width)).Select(_ => (float)(0.2 * random.Normal()))];

        using var scope = Scratch.Open();
        var pass = new NetworkPass(Width, rows.Count);
        for (var row = 0; row < rows.Count; row++)
        {
            inputs.AsSpan(row * Width, Width).CopyTo(pass.Inputs(row));
        }

        var gradient = new float[parameters.Length];
        pass.Forward(parameters);
        pass.Backward(parameters, new IntervalTimes(rows), [.. Enumerable.Range(0, rows.Count)], gradient);

        double LossWith(int index, double change)
        {
            var changed = Array.ConvertAll(parameters, parameter => (double)parameter);
            changed[index] += change;
            return PlainLoss(changed, rows with { Features = HazardHeadTests.Buffer(inputs) });
        }

        Assert.Contains(gradient, slope => Math.Abs(slope) > 0.1);
        for (var i = 0; i < gradient.Length; i += 3)
        {
            Assert.Equal((LossWith(i, Step) - LossWith(i, -Step)) / (2 * Step), gradient[i], 1e-4);
        }
    }

    /// <summary>The network and its loss, written out in double precision.</summary>
    private static double PlainLoss(double[] parameters, HazardRows rows)
    {
        var loss = 0.0;
        for (var row = 0; row < rows.Count; row++)
        {
            var x = Array.ConvertAll(rows.Row(row).ToArray(), value => (double)value);
            var next = 0;
            for (var layer = 0; layer < 3; layer++)
            {
                var y = new double[32];
                foreach (var input in x.Append(1))
                {
                    for (var unit = 0; unit < y.Length; unit++)
                    {
                        y[unit] += input * parameters[next++];
                    }
                }

                x = layer < 2 ? Array.ConvertAll(y, Math.Tanh) : y;
            }

            for (var k = 0; k < rows.Intervals; k++)
            {
                var reached = (rows.TimeLeft[row] - rows.Edges[k]) / (rows.Edges[k + 1] - rows.Edges[k]);
                var failsHere = rows.Failed[row] && reached is > 0 and <= 1;
                loss += (Math.Exp(x[k]) * Math.Clamp(reached, 0, 1)) - (failsHere ? x[k] : 0);
            }
        }

        return loss / rows.Count;
    }
}
