using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Regression;

/// <summary>
/// A regression's design matrix, batches x terms, in scratch memory. The terms are 1, the standardised features, and
/// their higher powers. Standardising first is what lets features with a huge offset fit. Assets that take no part have
/// rows of zeros.
/// </summary>
/// <remarks>Each row ends in one spare entry, where <see cref="MaximumLikelihood"/> keeps the response.</remarks>
internal readonly ref struct Design
{
    private readonly Span<double> _means;
    private readonly Span<double> _inverseSpreads;
    private readonly int _degree;

    private Design(int features, int degree, ReadOnlySpan<Lanes> members)
    {
        _degree = degree;
        Width = 1 + (features * degree);
        Members = members;
        _means = Scratch.Doubles(features);
        _inverseSpreads = Scratch.Doubles(features);
        Rows = Scratch.Take(members.Length * Stride).Span;
    }

    /// <summary>1 for each asset that takes part.</summary>
    public ReadOnlySpan<Lanes> Members { get; }

    public Span<Lanes> Rows { get; }

    public int Features => _means.Length;

    /// <summary>The number of terms.</summary>
    public int Width { get; }

    public int Stride => Width + 1;

    public int Batches => Members.Length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Design Of(LaneBuffer cores, int features, ReadOnlySpan<Lanes> members, int degree)
    {
        var design = new Design(features, degree, members);
        var stride = design.Stride;
        var count = Vector512.Sum(Vectors.Dot(members, members));
        var values = cores.Span;
        var rows = design.Rows;
        for (var i = 0; i < features; i++)
        {
            Lanes sum = default, squares = default;
            for (var batch = 0; batch < members.Length; batch++)
            {
                sum += values[(batch * features) + i] * members[batch];
            }

            var mean = Vector512.Create(Vector512.Sum(sum) / count);
            for (var batch = 0; batch < members.Length; batch++)
            {
                var centred = (values[(batch * features) + i] - mean) * members[batch];
                squares += centred * centred;
            }

            // A feature that varies only by rounding is a constant.
            var spread = Math.Sqrt(Vector512.Sum(squares) / count);
            design._means[i] = mean[0];
            design._inverseSpreads[i] = spread > (1e-14 * Math.Abs(mean[0])) + 1e-150 ? 1 / spread : 0;
        }

        for (var batch = 0; batch < members.Length; batch++)
        {
            var row = rows.Slice(batch * stride, stride);
            row[0] = members[batch];
            row[^1] = default;
            for (var i = 0; i < features; i++)
            {
                row[1 + i] = (values[(batch * features) + i] - Vector512.Create(design._means[i]))
                    * design._inverseSpreads[i] * members[batch];
            }

            for (var term = 1 + features; term < design.Width; term++)
            {
                row[term] = row[term - features] * row[1 + ((term - 1) % features)];
            }
        }

        return design;
    }

    public TermScaling Scaling() => new([.. _means], [.. _inverseSpreads], _degree);

    /// <summary>
    /// Turns the coefficients of a first-degree design into slopes of the raw features, and returns the intercept.
    /// </summary>
    public double Unstandardize(ReadOnlySpan<double> coefficients, Span<double> slopes)
    {
        for (var i = 0; i < slopes.Length; i++)
        {
            slopes[i] = coefficients[1 + i] * _inverseSpreads[i];
        }

        return coefficients[0] - Vectors.Dot(slopes, _means);
    }

    /// <summary>
    /// Each row times the coefficients, of which there are <see cref="Width"/> or <see cref="Stride"/>.
    /// </summary>
    public void Times(ReadOnlySpan<double> coefficients, Span<Lanes> products)
    {
        using var scope = Scratch.Open();
        var padded = Scratch.Doubles(Stride);
        coefficients.CopyTo(padded);
        new Mode(Batches, Stride, 1).Reduce<double>(Rows, padded, 1, products);
    }

    /// <summary>The sum of the rows, each times its asset's value.</summary>
    public void TransposeTimes(ReadOnlySpan<Lanes> values, Span<double> sums)
    {
        using var scope = Scratch.Open();
        var lanes = Scratch.Take(Stride).Span;
        new Mode(1, Batches, Stride).Reduce(Rows, values, 1, lanes);
        Vectors.SumLanes(lanes[..sums.Length], sums);
    }
}
