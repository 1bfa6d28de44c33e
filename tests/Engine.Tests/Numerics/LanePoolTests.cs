using GridCV.Engine.Numerics;

namespace GridCV.Engine.Tests;

public sealed class LanePoolTests
{
    [Fact]
    public void Rented_buffers_never_overlap_whether_they_are_new_or_were_returned()
    {
        var pool = new LanePool(headroom: 0.25);
        var random = new SeededRandom(1);
        var rented = new List<LaneBuffer>();

        // Small and large lengths, which together fill more than one block.
        for (var step = 0; step < 100; step++)
        {
            var length = random.Next(20_000);
            rented.Add(pool.Rent(length));
            Assert.InRange(rented[^1].Length, length, int.MaxValue);
            Assert.DoesNotContain(rented[..^1], other => other.Values.Overlaps(rented[^1].Values));
            if (step % 3 == 2)
            {
                var index = random.Next(rented.Count);
                pool.Return(rented[index]);
                rented.RemoveAt(index);
            }
        }
    }
}
