using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Heads;

/// <summary>
/// The forward and backward pass of some rows through a network: two tanh layers, then a layer that gives the log
/// hazard of each interval. Its outputs beyond the last interval are ignored. It is held in scratch memory.
/// </summary>
internal readonly ref struct NetworkPass
{
    private const int Units = DenseLayer.Units;
    private const float MinLogHazard = -20;
    private const float MaxLogHazard = 4;

    private readonly int _stride;
    private readonly Span<float> _inputs;
    private readonly Span<float> _firstHidden;
    private readonly Span<float> _secondHidden;
    private readonly Span<float> _hazards;

    public NetworkPass(int width, int rows)
    {
        _stride = PaddedWidth(width);
        _inputs = Scratch.Floats(rows * _stride);
        _firstHidden = Scratch.Floats(rows * Units);
        _secondHidden = Scratch.Floats(rows * Units);
        _hazards = Scratch.Floats(rows * Units);
    }

    /// <summary>A width rounded up to whole vectors.</summary>
    public static int PaddedWidth(int width) => (width + Floats.Count - 1) / Floats.Count * Floats.Count;

    public static int ParameterCount(int width) =>
        DenseLayer.ParameterCount(width) + (2 * DenseLayer.ParameterCount(Units));

    /// <summary>Where layer 0, 1 or 2 lies in a network's parameters.</summary>
    public static Range Layer(int index)
    {
        var later = DenseLayer.ParameterCount(Units);
        return index == 0 ? ..^(2 * later) : ^((3 - index) * later)..^((2 - index) * later);
    }

    /// <summary>A row's inputs, padded, for the caller to fill.</summary>
    public Span<float> Inputs(int row) => _inputs.Slice(row * _stride, _stride);

    /// <summary>A row's hazards, after <see cref="Forward"/>.</summary>
    public ReadOnlySpan<float> Hazards(int row) => _hazards.Slice(row * Units, Units);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(ReadOnlySpan<float> parameters)
    {
        DenseLayer.Forward(_inputs, _stride, parameters[Layer(0)], _firstHidden);
        DenseLayer.Tanh(_firstHidden);
        DenseLayer.Forward(_firstHidden, Units, parameters[Layer(1)], _secondHidden);
        DenseLayer.Tanh(_secondHidden);
        DenseLayer.Forward(_secondHidden, Units, parameters[Layer(2)], _hazards);
        foreach (ref var x in MemoryMarshal.Cast<float, Floats>(_hazards))
        {
            x = DenseLayer.Exp(
                Vector512.ClampNative(x, Vector512.Create(MinLogHazard), Vector512.Create(MaxLogHazard)));
        }
    }

    /// <summary>
    /// Backpropagates the mean Poisson loss of the last forward pass: for each row and interval,
    /// hazard x exposure - failures x log(hazard).
    /// </summary>
    /// <param name="parameters">Those of the forward pass.</param>
    /// <param name="times">The times left of all training rows.</param>
    /// <param name="rows">Which training row each row of this pass is.</param>
    /// <param name="gradient">Receives the gradient in the parameters.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(
        ReadOnlySpan<float> parameters, IntervalTimes times, ReadOnlySpan<int> rows, Span<float> gradient)
    {
        using var scope = Scratch.Open();
        var outer = Scratch.Floats(_hazards.Length);
        var inner = Scratch.Floats(_hazards.Length);
        LossGradient(times, rows, outer);
        DenseLayer.ParameterGradient(_secondHidden, Units, outer, gradient[Layer(2)]);

        DenseLayer.InputGradient(parameters[Layer(2)], outer, inner);
        ThroughTanh(_secondHidden, inner);
        DenseLayer.ParameterGradient(_firstHidden, Units, inner, gradient[Layer(1)]);

        DenseLayer.InputGradient(parameters[Layer(1)], inner, outer);
        ThroughTanh(_firstHidden, outer);
        DenseLayer.ParameterGradient(_inputs, _stride, outer, gradient[Layer(0)]);
    }

    /// <summary>The derivative of tanh is 1 less its square.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ThroughTanh(ReadOnlySpan<float> outputs, Span<float> gradient)
    {
        var y = MemoryMarshal.Cast<float, Floats>(outputs);
        var g = MemoryMarshal.Cast<float, Floats>(gradient);
        for (var i = 0; i < g.Length; i++)
        {
            g[i] *= Floats.One - (y[i] * y[i]);
        }
    }

    /// <summary>The gradient in the log hazards is expected failures less observed ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LossGradient(IntervalTimes times, ReadOnlySpan<int> rows, Span<float> gradient)
    {
        var hazards = MemoryMarshal.Cast<float, Singles>(_hazards);
        var results = MemoryMarshal.Cast<float, Singles>(gradient);
        var weight = 1f / rows.Length;
        var next = 0;
        foreach (var row in rows)
        {
            var time = Vector256.Create(times.Times[row]);
            var failedIn = Vector256.Create<float>(times.Failed[row] ? times.LastIntervals[row] : -1);
            var intervals = Singles.Indices;
            for (var end = next + (Units / Singles.Count); next < end; next++)
            {
                var exposure = Vector256.ClampNative(time - intervals, Singles.Zero, Singles.One);
                var failures = Vector256.Equals(intervals, failedIn) & Singles.One;
                results[next] = ((hazards[next] * exposure) - failures) * weight;
                intervals += Vector256.Create<float>(Singles.Count);
            }
        }
    }
}
