using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Heads;

/// <summary>
/// Adam with decoupled weight decay (Loshchilov and Hutter), for the parameters of a <see cref="NetworkPass"/>. The
/// biases do not decay. It is held in scratch memory.
/// </summary>
internal readonly ref struct AdamW
{
    private const float MeanMemory = 0.9f;
    private const float SquareMemory = 0.99f;
    private const float WeightDecay = 0.1f;
    private const float Epsilon = 1e-8f;

    /// <summary>Added to the running moments, which would otherwise decay into the slow subnormal numbers.</summary>
    private const float Tiny = 1e-30f;

    private readonly Span<Floats> _parameters;
    private readonly Span<Floats> _decays;
    private readonly Span<Floats> _means;
    private readonly Span<Floats> _squares;

    /// <param name="parameters">What the steps change.</param>
    public AdamW(Span<float> parameters)
    {
        var decays = Scratch.Floats(parameters.Length);
        for (var layer = 0; layer < 3; layer++)
        {
            decays[NetworkPass.Layer(layer)][..^DenseLayer.Units].Fill(WeightDecay);
            decays[NetworkPass.Layer(layer)][^DenseLayer.Units..].Clear();
        }

        _parameters = MemoryMarshal.Cast<float, Floats>(parameters);
        _decays = MemoryMarshal.Cast<float, Floats>(decays);
        _means = MemoryMarshal.Cast<Lanes, Floats>(Scratch.Zeros(_parameters.Length).Span);
        _squares = MemoryMarshal.Cast<Lanes, Floats>(Scratch.Zeros(_parameters.Length).Span);
    }

    /// <param name="gradient">The gradient of the loss.</param>
    /// <param name="step">The number of this step, from 1.</param>
    /// <param name="learningRate">Its learning rate.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(ReadOnlySpan<float> gradient, int step, float learningRate)
    {
        var g = MemoryMarshal.Cast<float, Floats>(gradient);
        var meanCorrection = (float)(1 / (1 - Math.Pow(MeanMemory, step)));
        var squareCorrection = (float)(1 / (1 - Math.Pow(SquareMemory, step)));
        var tiny = Vector512.Create(Tiny);
        for (var i = 0; i < _parameters.Length; i++)
        {
            _means[i] = (_means[i] * MeanMemory) + (g[i] * (1 - MeanMemory)) + tiny;
            _squares[i] = (_squares[i] * SquareMemory) + (g[i] * g[i] * (1 - SquareMemory)) + tiny;
            var size = Vector512.Sqrt(_squares[i] * squareCorrection) + Vector512.Create(Epsilon);
            _parameters[i] -= ((_means[i] * meanCorrection / size) + (_decays[i] * _parameters[i])) * learningRate;
        }
    }
}
