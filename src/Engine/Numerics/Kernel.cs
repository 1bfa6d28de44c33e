using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GridCV.Engine.Numerics;

/// <summary><see cref="Lanes"/> that are unlikely to be in the CPU cache, and so are prefetched.</summary>
internal readonly record struct UncachedLanes(Lanes Value);

/// <summary>
/// The one hot loop: a matrix product in each of eight lanes at once. It checks no bounds; <see cref="Mode"/> does
/// that.
/// </summary>
internal static class Kernel
{
    private interface IColumnCount
    {
        static abstract int Value { get; }
    }

    /// <summary>
    /// c[i, k] = (c[i, k] if <paramref name="add"/>) + sum over j of a[i, j] b[j, k], for each matrix of the stacks.
    /// </summary>
    /// <typeparam name="TA"><see cref="Lanes"/>, <see cref="UncachedLanes"/> or <see cref="Singles"/>.</typeparam>
    /// <typeparam name="T">
    /// Double when all lanes share b, as they share a factor; <see cref="Lanes"/> when each has its own.
    /// </typeparam>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply<TA, T>(
        int matrices, int rows, int depth, int columns,
        in Strided<TA> a, in Strided<T> b, bool add, in Strided<Lanes> c)
        where TA : struct
        where T : struct
    {
        switch (columns)
        {
            case 1: Panel<TA, T, One>(matrices, rows, depth, a, b, add, c); return;
            case 2: Panel<TA, T, Two>(matrices, rows, depth, a, b, add, c); return;
            case 3: Panel<TA, T, Three>(matrices, rows, depth, a, b, add, c); return;
            case 4: Panel<TA, T, Four>(matrices, rows, depth, a, b, add, c); return;
        }

        // A wider matrix is made in panels of four columns, and is finished while it is in the cache.
        for (var matrix = 0; matrix < matrices; matrix++)
        {
            for (var k = 0; k < columns; k += 4)
            {
                var width = Math.Min(4, columns - k);
                Multiply(1, rows, depth, width, a.From(matrix, 0), b.From(matrix, k), add, c.From(matrix, k));
            }
        }
    }

    /// <summary>
    /// Register blocking: computes up to four columns of the product, four rows at a time with AVX-512's 32 registers.
    /// Other processors take as many rows as give four sums. Each sum adds its terms in the same order, so the bits do
    /// not depend on the blocking.
    /// </summary>
    /// <remarks>The sums are plain locals because the compiler keeps a struct of vectors in memory.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Panel<TA, T, TCount>(
        int matrices, int rows, int depth, in Strided<TA> a, in Strided<T> b, bool add, in Strided<Lanes> c)
        where TA : struct
        where T : struct
        where TCount : struct, IColumnCount
    {
        nint aRow = a.RowStride * Unsafe.SizeOf<TA>(), aStep = a.ColumnStride * Unsafe.SizeOf<TA>();
        nint bStep = b.RowStride, bColumn = b.ColumnStride;
        for (var matrix = 0; matrix < matrices; matrix++)
        {
            ref var left = ref Unsafe.Add(ref a.First, matrix * a.MatrixStride);
            ref var right = ref Unsafe.Add(ref b.First, matrix * b.MatrixStride);
            ref var target = ref Unsafe.Add(ref c.First, matrix * c.MatrixStride);
            nint i = 0;
            for (; (Vector512.IsHardwareAccelerated || typeof(TCount) == typeof(One)) && i + 4 <= rows; i += 4)
            {
                Lanes p0 = default, p1 = default, p2 = default, p3 = default;
                Lanes q0 = default, q1 = default, q2 = default, q3 = default;
                Lanes r0 = default, r1 = default, r2 = default, r3 = default;
                Lanes s0 = default, s1 = default, s2 = default, s3 = default;
                for (nint remaining = depth, aOffset = i * aRow, bOffset = 0;
                    remaining > 0;
                    remaining--, aOffset += aStep, bOffset += bStep)
                {
                    ref var x = ref Unsafe.AddByteOffset(ref left, aOffset);
                    Prefetch(ref x, aRow, rows: 4);
                    Load<T, TCount>(
                        ref Unsafe.Add(ref right, bOffset), bColumn, out var y0, out var y1, out var y2, out var y3);
                    Add<TCount>(ToLanes(ref x), y0, y1, y2, y3, ref p0, ref p1, ref p2, ref p3);
                    Add<TCount>(LanesAt(ref x, aRow), y0, y1, y2, y3, ref q0, ref q1, ref q2, ref q3);
                    Add<TCount>(LanesAt(ref x, 2 * aRow), y0, y1, y2, y3, ref r0, ref r1, ref r2, ref r3);
                    Add<TCount>(LanesAt(ref x, 3 * aRow), y0, y1, y2, y3, ref s0, ref s1, ref s2, ref s3);
                }

                ref var z = ref Unsafe.Add(ref target, i * c.RowStride);
                Store<TCount>(p0, p1, p2, p3, add, ref z, c.ColumnStride);
                Store<TCount>(q0, q1, q2, q3, add, ref Unsafe.Add(ref z, c.RowStride), c.ColumnStride);
                Store<TCount>(r0, r1, r2, r3, add, ref Unsafe.Add(ref z, 2 * c.RowStride), c.ColumnStride);
                Store<TCount>(s0, s1, s2, s3, add, ref Unsafe.Add(ref z, 3 * c.RowStride), c.ColumnStride);
            }

            for (; !Vector512.IsHardwareAccelerated && typeof(TCount) == typeof(Two) && i + 2 <= rows; i += 2)
            {
                Lanes r0 = default, r1 = default, r2 = default, r3 = default;
                Lanes s0 = default, s1 = default, s2 = default, s3 = default;
                for (nint remaining = depth, aOffset = i * aRow, bOffset = 0;
                    remaining > 0;
                    remaining--, aOffset += aStep, bOffset += bStep)
                {
                    ref var x = ref Unsafe.AddByteOffset(ref left, aOffset);
                    Prefetch(ref x, aRow, rows: 2);
                    Load<T, TCount>(
                        ref Unsafe.Add(ref right, bOffset), bColumn, out var y0, out var y1, out var y2, out var y3);
                    Add<TCount>(ToLanes(ref x), y0, y1, y2, y3, ref r0, ref r1, ref r2, ref r3);
                    Add<TCount>(LanesAt(ref x, aRow), y0, y1, y2, y3, ref s0, ref s1, ref s2, ref s3);
                }

                ref var z = ref Unsafe.Add(ref target, i * c.RowStride);
                Store<TCount>(r0, r1, r2, r3, add, ref z, c.ColumnStride);
                Store<TCount>(s0, s1, s2, s3, add, ref Unsafe.Add(ref z, c.RowStride), c.ColumnStride);
            }

            for (; i < rows; i++)
            {
                Lanes s0 = default, s1 = default, s2 = default, s3 = default;
                for (nint remaining = depth, aOffset = i * aRow, bOffset = 0;
                    remaining > 0;
                    remaining--, aOffset += aStep, bOffset += bStep)
                {
                    Prefetch(ref Unsafe.AddByteOffset(ref left, aOffset), aRow, rows: 1);
                    Load<T, TCount>(
                        ref Unsafe.Add(ref right, bOffset), bColumn, out var y0, out var y1, out var y2, out var y3);
                    Add<TCount>(LanesAt(ref left, aOffset), y0, y1, y2, y3, ref s0, ref s1, ref s2, ref s3);
                }

                Store<TCount>(s0, s1, s2, s3, add, ref Unsafe.Add(ref target, i * c.RowStride), c.ColumnStride);
            }
        }
    }

    /// <summary>
    /// Software prefetch of the same rows further on. The hardware prefetcher does not follow a pass that
    /// strides through each frame.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Prefetch<TA>(ref TA first, nint rowBytes, int rows)
    {
        const int BytesAhead = 8192;
        if (Sse.IsSupported && typeof(TA) != typeof(Lanes))
        {
            // Single-precision entries lie two to a cache line, so prefetching every other row is enough for them.
            var isDouble = typeof(TA) == typeof(UncachedLanes);
            var ahead = (byte*)Unsafe.AsPointer(ref first) + BytesAhead;
            Sse.Prefetch0(ahead);
            if (rows > 1 && isDouble)
            {
                Sse.Prefetch0(ahead + rowBytes);
            }

            if (rows > 2)
            {
                Sse.Prefetch0(ahead + (2 * rowBytes));
            }

            if (rows > 2 && isDouble)
            {
                Sse.Prefetch0(ahead + (3 * rowBytes));
            }
        }
    }

    // In the three helpers below the column count is a compile-time constant, so unused columns cost nothing.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Load<T, TCount>(
        ref T first, nint stride, out Lanes y0, out Lanes y1, out Lanes y2, out Lanes y3)
        where T : struct
        where TCount : struct, IColumnCount
    {
        y0 = ToLanes(ref first);
        y1 = TCount.Value > 1 ? ToLanes(ref Unsafe.Add(ref first, stride)) : default;
        y2 = TCount.Value > 2 ? ToLanes(ref Unsafe.Add(ref first, 2 * stride)) : default;
        y3 = TCount.Value > 3 ? ToLanes(ref Unsafe.Add(ref first, 3 * stride)) : default;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<TCount>(
        Lanes x, Lanes y0, Lanes y1, Lanes y2, Lanes y3, ref Lanes s0, ref Lanes s1, ref Lanes s2, ref Lanes s3)
        where TCount : struct, IColumnCount
    {
        s0 = Vector512.MultiplyAddEstimate(x, y0, s0);
        s1 = TCount.Value > 1 ? Vector512.MultiplyAddEstimate(x, y1, s1) : default;
        s2 = TCount.Value > 2 ? Vector512.MultiplyAddEstimate(x, y2, s2) : default;
        s3 = TCount.Value > 3 ? Vector512.MultiplyAddEstimate(x, y3, s3) : default;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<TCount>(Lanes s0, Lanes s1, Lanes s2, Lanes s3, bool add, ref Lanes first, nint stride)
        where TCount : struct, IColumnCount
    {
        Put(s0, add, ref first);
        if (TCount.Value > 1)
        {
            Put(s1, add, ref Unsafe.Add(ref first, stride));
        }

        if (TCount.Value > 2)
        {
            Put(s2, add, ref Unsafe.Add(ref first, 2 * stride));
        }

        if (TCount.Value > 3)
        {
            Put(s3, add, ref Unsafe.Add(ref first, 3 * stride));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(Lanes sum, bool add, ref Lanes destination) => destination = add ? destination + sum : sum;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes ToLanes<T>(ref T value)
        where T : struct =>
        typeof(T) == typeof(double) ? Vector512.Create(Unsafe.As<T, double>(ref value))
        : typeof(T) == typeof(Singles) ? Vectors.Widen(in Unsafe.As<T, Singles>(ref value))
        : Unsafe.As<T, Lanes>(ref value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes LanesAt<T>(ref T first, nint bytes)
        where T : struct => ToLanes(ref Unsafe.AddByteOffset(ref first, bytes));

    private readonly struct One : IColumnCount
    {
        public static int Value => 1;
    }

    private readonly struct Two : IColumnCount
    {
        public static int Value => 2;
    }

    private readonly struct Three : IColumnCount
    {
        public static int Value => 3;
    }

    private readonly struct Four : IColumnCount
    {
        public static int Value => 4;
    }
}
