using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Heads;

/// <summary>
/// Draws each tree's rows, stratified by failure. Where failures are rare they are oversampled, up to half of a
/// sample, and inverse-probability weights keep the hazards unbiased.
/// </summary>
internal sealed class TreeSampler
{
    /// <summary>
    /// Rows of one asset are nearly copies, so more than this in one tree would add time and little else.
    /// </summary>
    public const int MaxSize = 4096;

    private readonly bool[] _failed;
    private readonly int _failures;
    private readonly int _sampledFailures;

    public TreeSampler(bool[] failed)
    {
        _failed = failed;
        _failures = failed.AsSpan().Count(true);
        Size = Math.Min(failed.Length, MaxSize);

        var proportional = (int)((long)Size * _failures / failed.Length);
        _sampledFailures = Math.Max(proportional, Math.Min(_failures, Size / 2));
        FailureWeight = SamplingRate(Size - _sampledFailures, failed.Length - _failures)
            / SamplingRate(_sampledFailures, _failures);
        Weights = Array.ConvertAll(failed, isFailure => isFailure ? FailureWeight : 1);
    }

    /// <summary>The rows in a sample.</summary>
    public int Size { get; }

    /// <summary>The weight of a row that failed, where a censored one has 1.</summary>
    public float FailureWeight { get; }

    /// <summary>The weight of each row.</summary>
    public float[] Weights { get; }

    /// <summary>Selection sampling (Knuth's Algorithm S) in each stratum: without replacement, and in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(SeededRandom random, Span<int> sample)
    {
        Span<int> unseen = [_failed.Length - _failures, _failures];
        Span<int> wanted = [Size - _sampledFailures, _sampledFailures];
        var taken = 0;
        for (var row = 0; row < _failed.Length; row++)
        {
            var stratum = _failed[row] ? 1 : 0;
            if (random.Next(unseen[stratum]--) < wanted[stratum])
            {
                wanted[stratum]--;
                sample[taken++] = row;
            }
        }
    }

    private static float SamplingRate(int sampled, int all) => all == 0 ? 1 : (float)sampled / all;
}
