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

    public HazardModel Fit(HazardRows rows, int seed, CancellationToken cancellationToken)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Networks, 1);
        var times = new IntervalTimes(rows);
        var scaling = FeatureScaling.Learn(rows);
        var size = NetworkPass.ParameterCount(rows.Width);
        var all = new float[Networks * size];
        for (var network = 0; network < Networks; network++)
        {
            using var scope = Scratch.Open();
            var random = new SeededRandom(seed, network);
            var parameters = Scratch.Floats(size);
            Initialize(parameters, times.OverallHazards, random);
            Train(parameters, rows, times, scaling, random, cancellationToken);
            parameters.CopyTo(all.AsSpan(network * size));
        }

        return new NetworkModel(rows.Width, rows.Intervals, scaling, all);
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

    /// <summary>Adds noise to inputs that are padded to whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(ReadOnlySpan<float> noise, Span<float> inputs)
    {
        var addends = MemoryMarshal.Cast<float, Floats>(noise);
        var sums = MemoryMarshal.Cast<float, Floats>(inputs);
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] += addends[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Train(
        Span<float> parameters, HazardRows rows, IntervalTimes times, FeatureScaling scaling, SeededRandom random,
        CancellationToken cancellationToken)
    {
        var pass = new NetworkPass(rows.Width, BatchRows);
        var optimizer = new AdamW(parameters);
        var gradient = Scratch.Floats(parameters.Length);
        var batch = MemoryMarshal.Cast<float, int>(Scratch.Floats(BatchRows));
        var noise = Scratch.Floats(NoiseOffsets + NetworkPass.PaddedWidth(rows.Width));
        DrawNormal(noise, Noise, random);
        for (var step = 1; step <= Steps; step++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            for (var i = 0; i < BatchRows; i++)
            {
                batch[i] = random.Next(rows.Count);
                var inputs = pass.Inputs(i);
                scaling.Apply(rows.Row(batch[i]), inputs);
                Add(noise.Slice(random.Next(NoiseOffsets), inputs.Length), inputs);
            }

            pass.Forward(parameters);
            pass.Backward(parameters, times, batch, gradient);
            var cosineDecay = (1 + Math.Cos(Math.PI * step / Steps)) / 2;
            optimizer.Step(gradient, step, (float)(PeakLearningRate * cosineDecay));
        }
    }
}
