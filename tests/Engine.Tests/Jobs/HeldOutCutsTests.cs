using GridCV.Engine.Jobs;

namespace GridCV.Engine.Tests;

public sealed class HeldOutCutsTests
{
    [Fact]
    public void A_large_fleet_keeps_every_point_forecast_and_an_even_share_of_its_risks()
    {
        int[] frames = [.. Enumerable.Range(1, 20)];
        var fleet = new Dataset(
            1, 1, Enumerable.Range(0, 8000).Select(i => new Asset($"{i}", frames, new double[20]) { Life = 21 }));

        var cuts = new HeldOutCuts(fleet, new SweepOptions()).Of(fleet.Assets).ToLookup(cut => cut.IsRisk);

        Assert.Equal(3 * 8000, cuts[false].Count());
        Assert.Equal(8000, cuts[true].Count());
        Assert.All(cuts[true].CountBy(cut => cut.Frame), age => Assert.InRange(age.Value, 2500, 2850));
    }
}
