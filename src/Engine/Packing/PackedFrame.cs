using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GridCV.Engine.Packing;

/// <summary>One frame from each of eight streams, side by side in the lanes.</summary>
internal static class PackedFrame
{
    /// <summary>
    /// Fills a packed frame, or a part of one. Holes stay NaN, and a lane without a frame gets zeros.
    /// </summary>
    /// <param name="streams">The stream of each lane.</param>
    /// <param name="positions">The position of each lane's frame in its stream, or -1. Not all are -1.</param>
    /// <param name="size">The entries in a frame.</param>
    /// <param name="first">The first entry that is wanted.</param>
    /// <param name="part">Receives the entries from there on.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Gather(
        ReadOnlySpan<Asset> streams, ReadOnlySpan<int> positions, int size, int first, Span<Lanes> part)
    {
        var wide = Vector256.Create(positions);
        var present = Vector512.GreaterThanOrEqual(
            Vector512.Create(Vector256.WidenLower(wide), Vector256.WidenUpper(wide)), Vector512<long>.Zero).AsDouble();
        var source = new Source(streams, positions, size, first, part.Length);
        ref double a = ref source[0], b = ref source[1], c = ref source[2], d = ref source[3];
        ref double e = ref source[4], f = ref source[5], g = ref source[6], h = ref source[7];
        var i = 0;
        for (; Avx512F.IsSupported && i + 4 <= part.Length; i += 4)
        {
            // An 8 x 4 transpose in registers: interleave neighbouring lanes, then shuffle the pairs into place.
            const byte Earlier = 0b10_00_10_00, Later = 0b11_01_11_01;
            var ac = Load(ref a, ref c, i);
            var bd = Load(ref b, ref d, i);
            var eg = Load(ref e, ref g, i);
            var fh = Load(ref f, ref h, i);
            Lanes evenLow = Avx512F.UnpackLow(ac, bd), evenHigh = Avx512F.UnpackLow(eg, fh);
            Lanes oddLow = Avx512F.UnpackHigh(ac, bd), oddHigh = Avx512F.UnpackHigh(eg, fh);
            var four = part.Slice(i, 4);
            four[0] = present & Avx512F.Shuffle4x128(evenLow, evenHigh, Earlier);
            four[1] = present & Avx512F.Shuffle4x128(oddLow, oddHigh, Earlier);
            four[2] = present & Avx512F.Shuffle4x128(evenLow, evenHigh, Later);
            four[3] = present & Avx512F.Shuffle4x128(oddLow, oddHigh, Later);
        }

        for (; i < part.Length; i++)
        {
            part[i] = present & Vector512.Create(
                Unsafe.Add(ref a, i), Unsafe.Add(ref b, i), Unsafe.Add(ref c, i), Unsafe.Add(ref d, i),
                Unsafe.Add(ref e, i), Unsafe.Add(ref f, i), Unsafe.Add(ref g, i), Unsafe.Add(ref h, i));
        }
    }

    /// <summary>All bits set in the lanes that are not NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes Observed(Lanes entry) => Vector512.Equals(entry, entry);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ZeroHoles(Span<Lanes> frames)
    {
        foreach (ref var entry in frames)
        {
            entry &= Observed(entry);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe Lanes Load(ref double low, ref double high, int at)
    {
        // Software prefetch, because the hardware prefetcher does not follow eight streams at once.
        const int Ahead = 128;
        Sse.Prefetch0((double*)Unsafe.AsPointer(ref low) + at + Ahead);
        Sse.Prefetch0((double*)Unsafe.AsPointer(ref high) + at + Ahead);
        return Vector512.Create(Vector256.LoadUnsafe(ref low, (nuint)at), Vector256.LoadUnsafe(ref high, (nuint)at));
    }

    /// <summary>Gives a reference to each lane's first entry, after checking the bounds.</summary>
    private readonly ref struct Source(
        ReadOnlySpan<Asset> streams, ReadOnlySpan<int> positions, int size, int first, int count)
    {
        private readonly ReadOnlySpan<Asset> _streams = streams;
        private readonly ReadOnlySpan<int> _positions = positions;

        public ref double this[int lane]
        {
            [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
            get
            {
                // A lane without a frame reads another lane's, which keeps branches out of the loops.
                lane = _positions[lane] >= 0 ? lane : _positions.IndexOfAnyExcept(-1);
                return ref MemoryMarshal.GetReference(
                    _streams[lane].Values.Span.Slice((_positions[lane] * size) + first, count));
            }
        }
    }
}
