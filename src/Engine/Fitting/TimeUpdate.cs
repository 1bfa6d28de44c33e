using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GridCV.Engine;

/// <summary>
/// The block U3, by Propositions 3 and 9: each frame number has its own normal equations, over the assets that observed it.
/// </summary>
internal static class TimeUpdate
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(Projection projection, Factor time, LaneBuffer allCores)
    {
        using var scope = Scratch.Open();
        var (layout, rank, width, pairs) = (projection.Layout, time.Rank, projection.Width, LowerTriangle.Length(time.Rank));
        var targets = Scratch.Zeros(time.Size * rank);
        var grams = Scratch.Zeros(time.Size * pairs);
        var products = Scratch.Take(layout.MaxSlots * rank).Span;
        var forms = Scratch.Take(projection.GramWidth * pairs).Span;
        var slotGrams = Scratch.Take(layout.MaxSlots * pairs).Span;
        var gramIndex = MemoryMarshal.Cast<double, int>(Scratch.Doubles(width * width));
        for (var i = 0; projection.HasHoles && i < width * width; i++)
        {
            gramIndex[i] = projection.GramIndex(i / width, i % width);
        }

        for (var batch = 0; batch < layout.Batches; batch++)
        {
            var cores = allCores.Part(batch, rank * width);
            var frames = layout.Frames(batch);
            products.Clear();
            new Mode(1, frames.Length, width).Cross(projection.Values(batch), cores, rank, products);
            QuadraticForms(cores, rank, projection.HasHoles ? gramIndex : [], forms);
            new Mode(frames.Length, projection.GramWidth, 1).Reduce<Lanes>(projection.Grams(batch), forms, pairs, slotGrams);
            for (var slot = 0; slot < frames.Length; slot++)
            {
                Vectors.AddScaled(Lanes.One, products.Slice(slot * rank, rank), targets.Part(frames[slot] - 1, rank));
                Vectors.AddScaled(Lanes.One, slotGrams.Slice(slot * pairs, pairs), grams.Part(frames[slot] - 1, pairs));
            }
        }

        FactorSolver.Update(
            FactorSolver.Unfold(grams.Span, rank), Vectors.SumLanes(targets.Span), time, new Mode(layout.Batches, rank, width),
            allCores.Span);
    }

    /// <summary>
    /// S[k]' H S[l] is linear in the stored entries of H. This writes its coefficients, entries x pairs (k, l).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void QuadraticForms(ReadOnlySpan<Lanes> cores, int rank, ReadOnlySpan<int> gramIndex, Span<Lanes> forms)
    {
        var (width, pairs) = (cores.Length / rank, LowerTriangle.Length(rank));
        forms.Clear();
        for (int k = 0, pair = 0; k < rank; k++)
        {
            for (var l = 0; l <= k; l++, pair++)
            {
                var left = cores.Slice(k * width, width);
                var right = cores.Slice(l * width, width);
                if (gramIndex.IsEmpty)
                {
                    forms[pair] = Vectors.Dot(left, right);
                    continue;
                }

                for (var i = 0; i < width; i++)
                {
                    for (var j = 0; j < width; j++)
                    {
                        forms[(gramIndex[(i * width) + j] * pairs) + pair] += left[i] * right[j];
                    }
                }
            }
        }
    }
}
