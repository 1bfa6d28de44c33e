using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GridCV.Engine.Numerics;

/// <summary>
/// A plain matrix, row by row, with each row padded to whole vectors so that the <see cref="Kernel"/> can multiply it.
/// Every result is in scratch memory.
/// </summary>
internal readonly struct Dense
{
    /// <summary>Cache blocking: a product adds up this many terms at a time.</summary>
    private const int Depth = 128;

    private readonly LaneBuffer _buffer;

    private Dense(int rows, int columns, LaneBuffer buffer)
    {
        Rows = rows;
        Columns = columns;
        _buffer = buffer;
    }

    public int Rows { get; }

    public int Columns { get; }

    public long Bytes => _buffer.Bytes;

    private int Groups => LaneBuffer.LengthFor(Columns);

    public ref double this[int row, int column] => ref Row(row)[column];

    public static Dense Zeros(int rows, int columns) =>
        new(rows, columns, Scratch.Zeros(checked(rows * LaneBuffer.LengthFor(columns))));

    /// <summary>A copy of some rows that lie one after another.</summary>
    public static Dense Of(ReadOnlySpan<double> values, int columns)
    {
        var matrix = Zeros(values.Length / columns, columns);
        for (var i = 0; i < matrix.Rows; i++)
        {
            values.Slice(i * columns, columns).CopyTo(matrix.Row(i));
        }

        return matrix;
    }

    /// <summary>A factor's directions, one in each row.</summary>
    public static Dense DirectionsOf(Factor factor) => Of(factor.Values, factor.Rank).Transposed();

    public Span<double> Row(int index) => _buffer.Values.Slice(index * Groups * LaneBuffer.Width, Columns);

    /// <summary>Some consecutive rows, in the same memory.</summary>
    public Dense Slice(int first, int count) => new(count, Columns, _buffer.Slice(first * Groups, count * Groups));

    /// <summary>A copy in scratch memory, or one that outlasts the scope.</summary>
    public Dense Copy(bool inScratch = true)
    {
        var copy = inScratch ? Scratch.Take(_buffer.Length) : new LaneBuffer(_buffer.Length);
        _buffer.Span.CopyTo(copy.Span);
        return new Dense(Rows, Columns, copy);
    }

    /// <summary>Writes the rows one after another.</summary>
    public void CopyTo(Span<double> values)
    {
        for (var i = 0; i < Rows; i++)
        {
            Row(i).CopyTo(values[(i * Columns)..]);
        }
    }

    /// <summary>The factor whose directions are the rows.</summary>
    public Factor ToFactor()
    {
        var factor = new Factor(Columns, Rows);
        Transposed().CopyTo(factor.Values);
        return factor;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Dense Transposed()
    {
        var transposed = Zeros(Columns, Rows);
        var target = transposed._buffer.Values;
        var stride = transposed.Groups * LaneBuffer.Width;
        for (var i = 0; i < Rows; i++)
        {
            var row = Row(i);
            for (var j = 0; j < row.Length; j++)
            {
                target[(j * stride) + i] = row[j];
            }
        }

        return transposed;
    }

    /// <summary>Adds a multiple of another matrix of the same shape, in place.</summary>
    public void Add(double scale, Dense other) => Vectors.AddScaled(scale, other._buffer.Values, _buffer.Values);

    /// <summary>The square of each entry.</summary>
    public Dense Squares()
    {
        var squares = Copy();
        foreach (ref var lanes in squares._buffer.Span)
        {
            lanes *= lanes;
        }

        return squares;
    }

    /// <summary>The sum of the products of the entries with those of another matrix of the same shape.</summary>
    public double Dot(Dense other) => Vectors.Dot(_buffer.Values, other._buffer.Values);

    public double Trace()
    {
        var trace = 0.0;
        for (var i = 0; i < Rows; i++)
        {
            trace += this[i, i];
        }

        return trace;
    }

    public Dense Times(Dense right) => Product(Rows, Columns, Groups * LaneBuffer.Width, 1, right);

    /// <summary>This matrix transposed, times another.</summary>
    public Dense TransposeTimes(Dense right) => Product(Columns, Rows, 1, Groups * LaneBuffer.Width, right);

    /// <summary>Row k of the result is the sum over j of factor[j, k] times row first + j x stride.</summary>
    public void CombineRows(int first, int stride, Factor factor, Dense result)
    {
        // The kernel checks no bounds.
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(first + ((factor.Size - 1) * stride), Rows);
        ArgumentOutOfRangeException.ThrowIfNotEqual(result._buffer.Length, factor.Rank * Groups);
        Kernel.Multiply(
            1, Groups, factor.Size, factor.Rank,
            new Strided<Lanes>(ref _buffer.Span[first * Groups], 1, stride * Groups),
            new Strided<double>(ref factor.Values[0], factor.Rank, 1),
            add: false,
            new Strided<Lanes>(ref result._buffer.Span[0], 1, Groups));
    }

    /// <summary>
    /// For a symmetric matrix, the solution x of (this + ridge I) x = b for each row b of another, by Cholesky's
    /// method.
    /// </summary>
    public Dense Solve(Dense rightSides, double ridge = 0)
    {
        var solutions = rightSides.Copy();
        using var scope = Scratch.Open();
        var factor = Scratch.Doubles(Rows * Rows);
        for (var i = 0; i < Rows; i++)
        {
            Row(i).CopyTo(factor[(i * Rows)..]);
            factor[(i * Rows) + i] += ridge;
        }

        Cholesky.Factor(factor, Rows);
        for (var i = 0; i < solutions.Rows; i++)
        {
            Cholesky.Solve(factor, Rows, solutions.Row(i));
        }

        return solutions;
    }

    private Dense Product(int rows, int depth, int rowStride, int depthStride, Dense right)
    {
        // The kernel checks no bounds.
        ArgumentOutOfRangeException.ThrowIfNotEqual(right.Rows, depth);
        var result = Zeros(rows, right.Columns);
        for (var first = 0; first < depth && result._buffer.Length > 0; first += Depth)
        {
            Kernel.Multiply(
                1, right.Groups, Math.Min(Depth, depth - first), rows,
                new Strided<Lanes>(ref right._buffer.Span[first * right.Groups], 1, right.Groups),
                new Strided<double>(ref _buffer.Values[first * depthStride], depthStride, rowStride),
                add: true,
                new Strided<Lanes>(ref MemoryMarshal.GetReference(result._buffer.Span), 1, right.Groups));
        }

        return result;
    }
}
