using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Engine.Predicting;
using GridCV.Engine.Projecting;

namespace GridCV.Engine.Features;

/// <summary>Applies a <see cref="SignalMap"/> to prepared streams. The series that it gives have no holes.</summary>
internal sealed class SignalProjector(SignalMap map)
{
    /// <summary>
    /// How strongly a frame with holes is drawn to the frame before, where a whole frame's own pull is 1.
    /// </summary>
    private const double Continuity = 1e-3;

    private readonly StreamProjector _frames =
        new(new Basis(map.Rows, map.Columns, Factor.Identity(1)) { IsFilter = map.IsFilter });

    public Asset Project(Asset prepared) => Project(prepared, new double[prepared.FrameCount * map.Width()]);

    /// <summary>The same, in the first part of some memory.</summary>
    public Asset Project(Asset prepared, Memory<double> memory)
    {
        using var scope = Scratch.Open();
        var width = map.Width();
        var series = memory[..(prepared.FrameCount * width)];
        RowProduct.Apply(Centred(_frames.ProjectInScratch(prepared)), map.Axes, series.Span, width);
        if (map.Channels is { } channels)
        {
            RowProduct.Apply(CarriedForward(prepared), channels, series.Span[map.Signals()..], width);
        }

        return prepared.WithFrames(prepared.FrameNumbers, series);
    }

    /// <summary>A channel that is missing keeps its last reading, and is 0 before its first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ReadOnlySpan<double> CarriedForward(Asset prepared)
    {
        var values = prepared.Values.Span;
        if (!Holes.In(values))
        {
            return values;
        }

        var width = values.Length / prepared.FrameCount;
        var readings = Scratch.Doubles(values.Length);
        for (var i = 0; i < values.Length; i++)
        {
            readings[i] = !double.IsNaN(values[i]) ? values[i] : i >= width ? readings[i - width] : 0;
        }

        return readings;
    }

    /// <summary>Each frame's projection less the mean one, in scratch memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<double> Centred(Asset projected)
    {
        var means = map.Means;
        var frames = projected.Values.Span;
        var size = frames.Length / projected.FrameCount;
        var centred = Scratch.OrHeap(projected.FrameCount * means.Length, inScratch: true).Span;
        var solved = Scratch.Doubles(means.Length);
        means.CopyTo(solved);
        for (var position = 0; position < projected.FrameCount; position++)
        {
            var frame = frames.Slice(position * size, size);
            var projection = size == means.Length ? frame : Solve(frame, solved);
            for (var i = 0; i < means.Length; i++)
            {
                centred[(position * means.Length) + i] = projection[i] - means[i];
            }
        }

        return centred;
    }

    /// <summary>The least-squares projection on the observed entries. It replaces that of the frame before.</summary>
    private Span<double> Solve(ReadOnlySpan<double> projected, Span<double> projection)
    {
        var size = projection.Length;
        using var scope = Scratch.Open();
        var gram = Scratch.Doubles(size * size);
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                gram[(i * size) + j] = projected[size + _frames.GramIndex(i, j)] + (i == j ? Continuity : 0);
            }

            projection[i] = projected[i] + (Continuity * projection[i]);
        }

        Cholesky.Factor(gram, size);
        Cholesky.Solve(gram, size, projection);
        return projection;
    }
}
