using System.Numerics;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Tests;

public sealed class ElementaryTests
{
    private const double Tolerance = 1e-15;

    [Fact]
    public void The_exponential_is_the_runtimes()
    {
        var random = new Random(0);
        foreach (var x in Enumerable.Range(0, 20_000).Select(i => (i % 700) * ((2 * random.NextDouble()) - 1)))
        {
            Assert.InRange(Elementary.Exp(new Vector<double>(x))[0] / Math.Exp(x), 1 - Tolerance, 1 + Tolerance);
        }
    }

    [Fact]
    public void The_logarithm_is_the_runtimes_also_just_beside_1()
    {
        var random = new Random(0);
        var exponents = Enumerable.Range(0, 20_000)
            .Select(i => (i % 2 == 0 ? 690 : -690) * Math.Pow(10, -15 * random.NextDouble()));
        foreach (var x in exponents.Select(Math.Exp))
        {
            Assert.InRange(Elementary.Log(new Vector<double>(x))[0] / Math.Log(x), 1 - Tolerance, 1 + Tolerance);
        }

        Assert.Equal(0, Elementary.Log(Vector<double>.One)[0]);
    }

    [Fact]
    public void NaN_gives_NaN()
    {
        Assert.True(double.IsNaN(Elementary.Exp(new Vector<double>(double.NaN))[0]));
        Assert.True(double.IsNaN(Elementary.Log(new Vector<double>(double.NaN))[0]));
    }
}
