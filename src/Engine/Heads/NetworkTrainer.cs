using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Heads;

/// <summary>
/// Small neural networks that give the hazard of each interval of time left. Each is trained on the Poisson likelihood
/// by <see cref="AdamW"/>, on random batches of rows with Gaussian noise added to their inputs.
/// </summary>
/// <param name="Networks">How many are trained, from different random starts.</param>
/// <param name="Steps">The batches that each is trained on.</param>
/// <param name="Noise">The noise's standard deviation, in those of the features. It regularises.</param>
internal sealed record NetworkTrainer(int Networks, int Steps, double Noise)
{
    public const int BatchRows = 128;

    private const double PeakLearningRate = 0.008;

    /// <summary>The last layer starts this much smaller than the others, so near the overall hazards.</summary>
    private const double OutputWeightScale = 0.1;

    /// <summary>
    /// A row's noise is a random stretch of one table, as drawing it afresh would take most of a step.
    /// </summary>
    private const int NoiseOffsets = 1 << 13;

    /// <summary>The features to take; null for all. The model is given only these.</summary>
    public int[]? Features { get; init; }

    public HazardModel Fit(HazardRows rows, int seed, CancellationToken cancellationToken)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Networks, 1);
        var times = new IntervalTimes(rows);
        using var outer = Scratch.Open();
        rows = Padded(rows, Features ?? [.. Enumerable.Range(0, rows.Width)]);
        var scaling = FeatureScaling.Learn(rows);
        foreach (var start in rows.Starts)
        {
            scaling.Apply(rows.Features.Floats.Slice(start, scaling.Means.Length));
        }

        var size = NetworkPass.ParameterCount(rows.Width);
        var all = new float[Networks * size];
        for (var network = 0; network < Networks; network++)
        {
            using var scope = Scratch.Open();
            var random = new SeededRandom(seed, network);
            var parameters = Scratch.Floats(size);
            Initialize(parameters, times.OverallHazards, random);
            Train(parameters, rows, times, random, cancellationToken);
            parameters.CopyTo(all.AsSpan(network * size));
        }

        return new NetworkModel(rows.Width, rows.Intervals, scaling, all);
    }

    /// <summary>A copy of some features in scratch memory, with each row padded with zeros to whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static HazardRows Padded(HazardRows rows, int[] columns)
    {
        var stride = NetworkPass.PaddedWidth(columns.Length);
        var features = Scratch.Zeros(LaneBuffer.LengthForFloats(rows.Count * stride));
        var starts = new int[rows.Count];
        for (var row = 0; row < rows.Count; row++)
        {
            var all = rows.Row(row);
            starts[row] = row * stride;
            var selected = features.Floats.Slice(starts[row], columns.Length);
            for (var i = 0; i < columns.Length; i++)
            {
                selected[i] = all[columns[i]];
            }
        }

        return rows with { Features = features, Width = columns.Length, Starts = starts };
    }

    /// <summary>LeCun's initialisation: a weight's variance is 1 over its layer's inputs.</summary>
    private static void Initialize(Span<float> parameters, float[] overallHazards, SeededRandom random)
    {
        parameters.Clear();
        for (var index = 0; index < 3; index++)
        {
            var weights = parameters[NetworkPass.Layer(index)][..^DenseLayer.Units];
            var deviation = (index == 2 ? OutputWeightScale : 1) / Math.Sqrt(weights.Length / DenseLayer.Units);
            DrawNormal(weights, deviation, random);
        }

        var outputBiases = parameters[^DenseLayer.Units..];
        for (var k = 0; k < overallHazards.Length; k++)
        {
            outputBiases[k] = (float)Math.Log(overallHazards[k]);
        }
    }

    private static void DrawNormal(Span<float> values, double deviation, SeededRandom random)
    {
        foreach (ref var value in values)
        {
            value = (float)(deviation * random.NextNormal());
        }
    }

    /// <summary>Writes the sum of a row and its noise, which are padded to whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(ReadOnlySpan<float> row, ReadOnlySpan<float> noise, Span<float> inputs)
    {
        var values = MemoryMarshal.Cast<float, Floats>(row);
        var addends = MemoryMarshal.Cast<float, Floats>(noise);
        var sums = MemoryMarshal.Cast<float, Floats>(inputs);
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] = values[i] + addends[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Train(
        Span<float> parameters, HazardRows rows, IntervalTimes times, SeededRandom random,
        CancellationToken cancellationToken)
    {
        var features = rows.Features.Floats;
        var pass = new NetworkPass(rows.Width, BatchRows);
        var optimizer = new AdamW(parameters);
        var gradient = Scratch.Floats(parameters.Length);
        var batch = Scratch.Ints(BatchRows);
        var offsets = Scratch.Ints(BatchRows);
        var stride = NetworkPass.PaddedWidth(rows.Width);
        var noise = Scratch.Floats(NoiseOffsets + stride);
        DrawNormal(noise, Noise, random);
        for (var step = 1; step <= Steps; step++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            for (var i = 0; i < BatchRows; i++)
            {
                batch[i] = random.Next(rows.Count);
                offsets[i] = random.Next(NoiseOffsets);
                Vectors.Prefetch(features.Slice(batch[i] * stride, stride));
            }

            for (var i = 0; i < BatchRows; i++)
            {
                Add(features[(batch[i] * stride)..], noise[offsets[i]..], pass.Inputs(i));
            }

            pass.Forward(parameters);
            pass.Backward(parameters, times, batch, gradient);
            var cosineDecay = (1 + Math.Cos(Math.PI * step / Steps)) / 2;
            optimizer.Step(gradient, step, (float)(PeakLearningRate * cosineDecay));
        }
    }
}
