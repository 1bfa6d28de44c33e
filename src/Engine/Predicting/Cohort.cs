using System.Runtime.CompilerServices;
using GridCV.Engine.Laws;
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
    /// With fewer survivors than this, or than half a small fleet, the entry moves to an earlier age.
    /// </summary>
    public const int MinAssets = 20;

    /// <summary>Likewise for survivors that went on to fail.</summary>
    public const int MinFailures = 5;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Cohort(BatchLayout layout, TrainingLives lives, LifeLaw law, int frame, double age)
    {
        var minAssets = Math.Min(MinAssets, Math.Max(3, lives.Count / 2));
        var minFailures = Math.Min(MinFailures, lives.Failures);
        IsWatched = HasWatched(layout, lives, frame, (minAssets + 1) / 2, (minFailures + 1) / 2);

        // Members are taken by falling life, so they are exactly the assets that outlived the entry.
        var chosen = Scratch.Zeros(layout.Batches);
        var times = lives.Times.Values;
        var shortest = double.PositiveInfinity;
        var longestLeftOut = double.NegativeInfinity;
        foreach (var place in lives.LongestFirst)
        {
            if (IsWatched && layout.FirstFrames[place] > frame)
            {
                continue;
            }

            if (times[place] <= age && times[place] < shortest && Count >= minAssets && Failures >= minFailures)
            {
                longestLeftOut = times[place];
                break;
            }

            chosen.Values[place] = 1;
            shortest = times[place];
            Count++;
            Failures += lives.Failed[place] ? 1 : 0;
        }

        IncludesShorterLived = shortest <= age;
        var entry = law.EntryOf(IncludesShorterLived ? longestLeftOut : age);
        Batches = BatchesWithMembers(chosen.Span);
        Sample = Gather(chosen.Span, Batches, lives, law, entry);
    }

    /// <summary>The training batches that hold members.</summary>
    public ReadOnlySpan<int> Batches { get; }

    /// <summary>The members' lives, truncated at the entry.</summary>
    public TruncatedSample Sample { get; }

    public int Count { get; }

    public int Failures { get; }

    /// <summary>False when too few assets had a frame by the age. All are then taken, for their lives alone.</summary>
    public bool IsWatched { get; }

    /// <summary>Whether it had to take assets that did not reach the age.</summary>
    public bool IncludesShorterLived { get; }

    private static bool HasWatched(BatchLayout layout, TrainingLives lives, int frame, int assets, int failures)
    {
        for (var place = 0; place < lives.Count && (assets > 0 || failures > 0); place++)
        {
            if (layout.FirstFrames[place] <= frame)
            {
                assets--;
                failures -= lives.Failed[place] ? 1 : 0;
            }
        }

        return assets <= 0 && failures <= 0;
    }

    private static Span<int> BatchesWithMembers(ReadOnlySpan<Lanes> chosen)
    {
        var batches = Scratch.Ints(chosen.Length);
        var used = 0;
        for (var batch = 0; batch < chosen.Length; batch++)
        {
            batches[used] = batch;
            used += chosen[batch] == Lanes.Zero ? 0 : 1;
        }

        return batches[..used];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static TruncatedSample Gather(
        ReadOnlySpan<Lanes> chosen, ReadOnlySpan<int> batches, TrainingLives lives, LifeLaw law, double entry)
    {
        var members = Scratch.Take(batches.Length).Span;
        var failed = Scratch.Take(batches.Length).Span;
        var responses = Scratch.Take(batches.Length).Span;
        var entries = Scratch.Take(batches.Length);
        entries.Values.Fill(entry);
        for (var i = 0; i < batches.Length; i++)
        {
            members[i] = chosen[batches[i]];
            failed[i] = lives.FailedLanes.Span[batches[i]] * members[i];
            responses[i] = lives.Responses(law).Span[batches[i]];
        }

        return new TruncatedSample
        {
            Law = law.Standard(),
            Members = members,
            Failed = failed,
            Responses = responses,
            Entries = entries.Span,
        };
    }
}
