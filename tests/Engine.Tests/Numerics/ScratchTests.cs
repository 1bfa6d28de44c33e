using GridCV.Engine.Numerics;

namespace GridCV.Engine.Tests;

public sealed class ScratchTests
{
    /// <summary>Too long for the arena's first chunk.</summary>
    private const int Large = 100_000;

    [Theory]
    [InlineData(3)]
    [InlineData(Large)]
    public void Closing_a_scope_keeps_the_memory_before_it_and_lets_its_own_be_used_again(int length)
    {
        using var outer = Scratch.Open();
        var kept = Scratch.Zeros(5);
        LaneBuffer released;
        using (Scratch.Open())
        {
            released = Scratch.Take(length);
            released.Values.Fill(1);
        }

        Assert.True(released.Values == Scratch.Take(length).Values);
        Assert.False(kept.Values.ContainsAnyExcept(0));
    }

#if DEBUG
    [Fact]
    public void Released_memory_is_poisoned()
    {
        using var outer = Scratch.Open();
        LaneBuffer[] released;
        using (Scratch.Open())
        {
            released = [Scratch.Zeros(3), Scratch.Zeros(Large), Scratch.Zeros(Large), Scratch.Zeros(3)];
        }

        Assert.All(released, buffer => Assert.False(buffer.Values.ContainsAnyExcept(double.NaN)));
    }
#endif

    [Fact]
    public void A_negative_length_is_refused_and_leaves_the_arena_as_it_was()
    {
        using var scope = Scratch.Open();
        var before = Scratch.Take(2);

        Assert.Throws<ArgumentOutOfRangeException>(() => Scratch.Take(-1));
        Assert.False(Scratch.Take(2).Values.Overlaps(before.Values));
    }

    [Fact]
    public void A_pool_gives_the_shortest_buffer_that_fits_and_else_replaces_its_longest()
    {
        var pool = new LanePool(headroom: 0.25);
        Array.ForEach([30, 10, 40, 20], length => pool.Return(new LaneBuffer(length)));

        Assert.Equal([20, 125, 30, 10, 7], new[] { 11, 100, 11, 1, 7 }.Select(length => pool.Rent(length).Length));
    }
}
