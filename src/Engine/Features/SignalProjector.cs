using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Asset Project(Asset prepared)
    {
        using var scope = Scratch.Open();
        var projected = _frames.Project(prepared);
        var width = map.Width();
        var series = new double[prepared.FrameCount * width];
        var projection = Scratch.Doubles(map.Means.Length);
        var readings = Scratch.Doubles(map.Channels?.Size ?? 0);
        map.Means.CopyTo(projection);
        for (var position = 0; position < prepared.FrameCount; position++)
        {
            Solve(projected.Frame(position), projection);
            var signals = series.AsSpan(position * width, map.Signals());
            for (var i = 0; i < projection.Length; i++)
            {
                Vectors.AddScaled(projection[i] - map.Means[i], map.Axes.Row(i), signals);
            }

            // A channel that is missing keeps its last reading.
            var frame = prepared.Frame(position);
            var channels = series.AsSpan((position * width) + signals.Length, width - signals.Length);
            for (var i = 0; i < readings.Length; i++)
            {
                readings[i] = double.IsNaN(frame[i]) ? readings[i] : frame[i];
                Vectors.AddScaled(readings[i], map.Channels!.Row(i), channels);
            }
        }

        return prepared.WithFrames(prepared.FrameNumbers, series);
    }

    /// <summary>The least-squares projection on the observed entries. It replaces that of the frame before.</summary>
    private void Solve(ReadOnlySpan<double> projected, Span<double> projection)
    {
        var size = projection.Length;
        if (projected.Length == size)
        {
            projected.CopyTo(projection);
            return;
        }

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
    }
}
