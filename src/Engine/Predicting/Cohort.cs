using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Engine.Regression;

namespace GridCV.Engine.Predicting;

/// <summary>
/// The training assets that a landmark regression learns from: those that outlived its age and had a frame by then.
/// Batches without any are left out, and the rest are renumbered. It lives in scratch memory.
/// </summary>
internal readonly ref struct Cohort
{
    /// <summary>
    /// With fewer survivors than this, or than half a small fleet, the longest-lived of the others are added.
    /// </summary>
    public const int MinAssets = 20;

    /// <summary>Likewise for survivors that went on to fail.</summary>
    public const int MinFailures = 5;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Cohort(BatchLayout layout, TrainingLives lives, LifeLaw law, int frame, double age)
    {
        var chosen = Scratch.Zeros(layout.Batches);
        var assets = Math.Min(MinAssets, Math.Max(3, lives.Count / 2));
        var failures = Math.Min(MinFailures, lives.Failures);
        var times = lives.Times.Values;
        var flags = chosen.Values;

        // Assets with no frame yet are taken only as a last resort. Their cores are zero, so they teach the age alone.
        for (var pass = 0; pass < 2 && (Count < assets || Failures < failures); pass++)
        {
            foreach (var place in lives.LongestFirst)
            {
                var wanted =
                    (pass == 0 && times[place] > age) || Count < assets || (Failures < failures && lives.Failed[place]);
                if (wanted && flags[place] == 0 && (pass == 1 || layout.FirstFrames[place] <= frame))
                {
                    flags[place] = 1;
                    Count++;
                    Failures += lives.Failed[place] ? 1 : 0;
                    IncludesShorterLived |= times[place] <= age;
                }
            }
        }

        var batches = MemoryMarshal.Cast<double, int>(Scratch.Doubles(layout.Batches));
        var used = 0;
        for (var batch = 0; batch < layout.Batches; batch++)
        {
            batches[used] = batch;
            used += chosen.Span[batch] == Lanes.Zero ? 0 : 1;
        }

        Batches = batches[..used];
        Members = Scratch.Take(used).Span;
        Failed = Scratch.Take(used).Span;
        Responses = Scratch.Take(used).Span;
        for (var i = 0; i < used; i++)
        {
            Members[i] = chosen.Span[batches[i]];
            Failed[i] = lives.FailedLanes.Span[batches[i]] * Members[i];
            Responses[i] = lives.Responses(law).Span[batches[i]];
        }
    }

    /// <summary>The training batches that hold members.</summary>
    public ReadOnlySpan<int> Batches { get; }

    /// <summary>1 for each member.</summary>
    public Span<Lanes> Members { get; }

    /// <summary>1 for each member that failed.</summary>
    public Span<Lanes> Failed { get; }

    public Span<Lanes> Responses { get; }

    public int Count { get; }

    public int Failures { get; }

    /// <summary>Whether it had to take assets that did not reach the age.</summary>
    public bool IncludesShorterLived { get; }
}
