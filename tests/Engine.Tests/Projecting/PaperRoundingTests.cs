using GridCV.Engine.Projecting;
using static GridCV.Engine.Tests.PlantFleet;

namespace GridCV.Engine.Tests;

public sealed class PaperRoundingTests
{
    [Fact]
    public void A_wide_table_is_saved_with_the_bits_of_its_frames_projected_one_by_one()
    {
        var fleet = Of(20, seed: 1, Wear.Times(24));
        var options = new SweepOptions
        {
            P1 = [2],
            P3 = [1],
            Alphas = [1],
            Folds = 2,
            RefineRounds = 0,
            Fit = new() { Protocol = Protocol.Paper },
        };

        var model = Fleets.Sweep(fleet, options).Model.State;

        var frames = new FrameProjector(model.Basis.Rows, model.Basis.Columns);
        var expected = new double[fleet.Assets[0].FrameCount * frames.Width];
        for (var position = 0; position < fleet.Assets[0].FrameCount; position++)
        {
            frames.Project(fleet.Assets[0].Frame(position), expected.AsSpan(position * frames.Width));
        }

        Assert.Equal(expected, model.Training[0].Values);
    }
}
