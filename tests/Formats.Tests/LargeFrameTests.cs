using GridCV.Formats.Options;

namespace GridCV.Formats.Tests;

public sealed class LargeFrameTests : IDisposable
{
    private readonly Files _files = new();

    [Theory]
    [InlineData(480, 640, 870, 1)]
    [InlineData(480, 640, 2000, 4)]
    [InlineData(480, 640, 20_000, 8)]
    [InlineData(480, 640, 200_000, 8)]
    [InlineData(3000, 4000, 100, 8)]
    [InlineData(210, 210, 20_000, 1)]
    [InlineData(100_000, 1, 20_000, 1)]
    public void Only_large_frames_of_large_data_are_reduced(int rows, int columns, int frames, int block) =>
        Assert.Equal(block, FrameReduction.BlockFor(new(rows, columns), frames));

    [Fact]
    public void A_block_keeps_its_highest_observed_value()
    {
        const double None = double.NaN;
        double[] frame = [9, 9, 9, 9, 9, -3, None, None, 9, -4, -2, None, 9, 5, None, 7];
        var reduced = new double[4];

        new PlacedWindow(new(4, 4), 1, 1, new(3, 3), new(2, 2)) { KeepsPeaks = true }.Apply(frame, reduced);

        Assert.Equal([-2, None, 5, 7], reduced);
    }

    [Fact]
    public void A_hot_pixel_survives_the_reduction_and_a_model_reduces_a_single_frame_alike()
    {
        // 900 frames of 480 x 640 bytes, each with one hot pixel, in a file that takes little disk.
        const int Frames = 900, Pixels = 480 * 640, Hot = (101 * 640) + 202;
        string Write(string name, int frames, int observed)
        {
            var header = Files.NpyBytes($"'|u1', 'fortran_order': False, 'shape': ({frames}, 480, 640)", []);
            using var stream = File.OpenWrite(_files.Bytes(name, header));
            stream.SetLength(header.Length + ((long)frames * Pixels));
            for (var frame = 0; frame < observed; frame++)
            {
                stream.Position = header.Length + ((long)frame * Pixels) + Hot;
                stream.WriteByte(90);
            }

            return stream.Name;
        }

        var read = DatasetReader.Read(Write("all.npy", Frames, Frames));
        var one = Write("one.npy", 1, 1);

        Assert.Equal((120, 160, Frames), (read.Dataset.Rows, read.Dataset.Columns, read.Dataset.Frames));
        Assert.Equal(90, read.Dataset.Assets[0].Frame(Frames - 1)[(25 * 160) + 50]);
        Expect.Noticed(read, "480 x 640 are reduced to 120 x 160");
        Assert.Equal(
            read.Dataset.Assets[0].Frame(0),
            DatasetReader.Read(one, null, Files.For(read.Dataset)).Dataset.Assets[0].Frame(0));
        Assert.Equal(480, DatasetReader.Read(one).Dataset.Rows);
        Assert.Equal(480, DatasetReader.Read(Write("mostly-missing.npy", Frames, 3)).Dataset.Rows);
    }

    public void Dispose() => _files.Dispose();
}
