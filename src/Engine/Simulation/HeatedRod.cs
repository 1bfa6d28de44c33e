using GridCV.Engine.Numerics;

namespace GridCV.Engine.Simulation;

/// <summary>
/// Explicit finite differences for a rod of length 0.2 whose ends are suddenly heated, solved in closed form as a sum
/// of sine waves. A unit of time is one step of the authors' scheme on 21 points: 0.25 s at a spacing of 0.01. On a
/// finer grid the step shrinks with the square of the spacing, at no extra cost.
/// </summary>
internal sealed class HeatedRod
{
    /// <summary>The step over the square of the spacing.</summary>
    private const double MeshRatio = 0.25 / (0.01 * 0.01);

    private readonly double _stepsPerUnit;
    private readonly (double Eigenvalue, double[] Shape, double Mean)[] _waves;

    public HeatedRod(int points)
    {
        var intervals = points - 1;
        _stepsPerUnit = Math.Pow(intervals / 20.0, 2);

        // The start is symmetric, so only the odd waves take part.
        _waves = [.. Enumerable.Range(1, intervals - 1).Where(int.IsOddInteger).Select(wave =>
        {
            var angle = wave * Math.PI / intervals;
            double[] shape =
            [
                .. Enumerable.Range(0, points).Select(i => 2.0 / intervals / Math.Tan(angle / 2) * Math.Sin(angle * i)),
            ];
            return (2 - (2 * Math.Cos(angle)), shape, shape.Average());
        })];
    }

    /// <summary>At each point, the difference from the ends' temperature, as a fraction of that at the start.</summary>
    public double[] Shortfall(double diffusivity, double time)
    {
        var shortfall = new double[_waves[0].Shape.Length];
        foreach (var wave in _waves)
        {
            Vectors.AddScaled(Decay(wave.Eigenvalue, diffusivity, time), wave.Shape, shortfall);
        }

        return shortfall;
    }

    public double MeanShortfall(double diffusivity, double time) =>
        _waves.Sum(wave => wave.Mean * Decay(wave.Eigenvalue, diffusivity, time));

    private double Decay(double eigenvalue, double diffusivity, double time) =>
        Math.Pow(1 - (diffusivity * MeshRatio * eigenvalue), time * _stepsPerUnit);
}
