using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;
using GridCV.Engine.Projecting;

namespace GridCV.Engine.Fitting;

/// <summary>
/// The block U3, by Propositions 3 and 9: each frame number has its own normal equations, over the assets that observed
/// it.
/// </summary>
internal static class TimeUpdate
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(Projection projection, Factor time, LaneBuffer allCores)
    {
        using var scope = Scratch.Open();
        var layout = projection.Layout;
        var rank = time.Rank;
        var width = projection.Width;
        var gramLength = LowerTriangle.Length(time.Rank);
        var rightSides = Scratch.Zeros(time.Size * rank);
        var grams = Scratch.Zeros(time.Size * gramLength);
        var slotRightSides = Scratch.Take(layout.MaxSlots * rank).Span;
        var coefficients = Scratch.Take(projection.GramWidth * gramLength).Span;
        var slotGrams = Scratch.Take(layout.MaxSlots * gramLength).Span;
        var gramIndex = Scratch.Ints(width * width);
        for (var i = 0; projection.HasHoles && i < width * width; i++)
        {
            gramIndex[i] = projection.GramIndex(i / width, i % width);
        }

        for (var batch = 0; batch < layout.Batches; batch++)
        {
            var cores = allCores.Part(batch, rank * width);
            var frames = layout.Frames(batch);
            GramCoefficients(cores, rank, projection.HasHoles ? gramIndex : [], coefficients);

            // Frames without gaps are added straight to their sums. Others are summed by slot first.
            var isInPlace = FrameRows.AreConsecutive(frames);
            var ownRightSides = isInPlace ? rightSides.Span[((frames[0] - 1) * rank)..] : slotRightSides;
            var ownGrams = isInPlace ? grams.Span[((frames[0] - 1) * gramLength)..] : slotGrams;
            if (!isInPlace)
            {
                slotRightSides.Clear();
            }

            new Mode(1, frames.Length, width).Cross(projection.Values(batch), cores, rank, ownRightSides);
            new Mode(frames.Length, projection.GramWidth, 1)
                .Reduce<Lanes>(projection.Grams(batch), coefficients, gramLength, ownGrams, add: isInPlace);
            if (!isInPlace)
            {
                AddByFrame(slotRightSides, frames, rank, rightSides);
                AddByFrame(slotGrams, frames, gramLength, grams);
            }
        }

        FactorSolver.Update(
            FactorSolver.SumGrams(grams.Span, rank),
            Vectors.SumLanes(rightSides.Span),
            time,
            new Mode(layout.Batches, rank, width),
            allCores.Span);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddByFrame(ReadOnlySpan<Lanes> bySlot, ReadOnlySpan<int> frames, int width, LaneBuffer sums)
    {
        for (var slot = 0; slot < frames.Length; slot++)
        {
            Vectors.AddScaled(Lanes.One, bySlot.Slice(slot * width, width), sums.Part(frames[slot] - 1, width));
        }
    }

    /// <summary>
    /// A frame adds S[k]' H S[l] to entry (k, l) of its Gram matrix, where S[k] is slice k of the core and H is as in
    /// <see cref="Projection"/>. That is linear in H, and this writes the coefficients: H's entries x pairs (k, l).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void GramCoefficients(
        ReadOnlySpan<Lanes> cores, int rank, ReadOnlySpan<int> gramIndex, Span<Lanes> coefficients)
    {
        var width = cores.Length / rank;
        var gramLength = LowerTriangle.Length(rank);
        coefficients.Clear();
        for (int k = 0, pair = 0; k < rank; k++)
        {
            for (var l = 0; l <= k; l++, pair++)
            {
                var left = cores.Slice(k * width, width);
                var right = cores.Slice(l * width, width);
                if (gramIndex.IsEmpty)
                {
                    coefficients[pair] = Vectors.Dot(left, right);
                    continue;
                }

                for (var i = 0; i < width; i++)
                {
                    for (var j = 0; j < width; j++)
                    {
                        coefficients[(gramIndex[(i * width) + j] * gramLength) + pair] += left[i] * right[j];
                    }
                }
            }
        }
    }
}
