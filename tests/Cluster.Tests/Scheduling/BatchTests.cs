using GridCV.Grains.Infrastructure;

namespace GridCV.Cluster.Tests;

public sealed class BatchTests
{
    [Fact]
    public void Batches_keep_the_order_and_stay_within_their_size()
    {
        const int Half = Batches.MaxBytes / 2;
        Assert.Equal([[Half, Half], [1], [3 * Half], [2]], Batches.Split([Half, Half, 1, 3 * Half, 2], size => size));
        Assert.Equal(
            [Batches.MaxCount, 1],
            Batches.Split(new int[Batches.MaxCount + 1], size => size).Select(batch => batch.Length));
    }
}
