using System.Collections.Concurrent;
using GridCV.Engine.Caching;
using GridCV.Engine.Cells;
using GridCV.Engine.Fitting;
using GridCV.Engine.Jobs;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Tests;

public sealed class LruCacheTests
{
    private static readonly TimeSpan Hang = TimeSpan.FromMinutes(2);

    [Theory]
    [InlineData(200, "a b c a d a b", "a b c d b")]
    [InlineData(0, "a a a b b a", "a b a")]
    public void A_cache_keeps_what_was_used_last_and_the_entry_in_hand_whatever_its_size(
        int limit, string wanted, string made)
    {
        var cache = CacheOf(limit);
        var keys = new List<string>();
        foreach (var key in wanted.Split(' '))
        {
            using var lease = cache.Get(key, context =>
            {
                keys.Add(key);
                return Make(context);
            });
        }

        Assert.Equal(made, string.Join(' ', keys));
        Assert.InRange(cache.Bytes, LaneBuffer.LaneBytes, Math.Max(limit, LaneBuffer.LaneBytes));
    }

    [Fact]
    public void An_entrys_memory_is_used_again_only_once_its_lease_has_ended()
    {
        var cache = CacheOf(limit: 0);
        using var held = cache.Get("held", Make);
        LaneBuffer dropped;
        using (var lease = cache.Get("dropped", Make))
        {
            dropped = lease.Value.Memory;
        }

        using var next = cache.Get("next", Make);

        Assert.False(dropped.Values.Overlaps(held.Value.Memory.Values));
        Assert.True(next.Value.Memory.Values == dropped.Values);
    }

    [Fact]
    public async Task A_thread_that_wants_an_entry_in_the_making_takes_some_of_its_steps()
    {
        var cache = CacheOf(limit: 0);
        var threads = new ConcurrentBag<int>();
        using var both = new Barrier(2);
        Entry MakeTogether(BuildContext context)
        {
            context.For(2, _ => threads.Add(both.SignalAndWait(Hang) ? Environment.CurrentManagedThreadId : 0));
            return Make(context);
        }

        var entries = await Task.WhenAll(GetAsync(cache, MakeTogether), GetAsync(cache, MakeTogether));

        Assert.Same(entries[0], entries[1]);
        Assert.Equal(2, threads.Except([0]).Count());
    }

    [Fact]
    public async Task When_a_step_fails_the_maker_throws_and_its_helper_makes_the_entry_itself()
    {
        var cache = CacheOf(limit: 0);
        var makers = 0;
        using var both = new Barrier(2);
        Entry FailOnce(BuildContext context)
        {
            context.For(
                Interlocked.Increment(ref makers) == 1 ? 2 : 0,
                _ => throw new FitException($"{both.SignalAndWait(Hang)}"));
            return Make(context);
        }

        Task<Entry>[] tries = [GetAsync(cache, FailOnce), GetAsync(cache, FailOnce)];

        Assert.Equal($"{true}", (await Assert.ThrowsAsync<FitException>(() => Task.WhenAll(tries))).Message);
        Assert.Equal([false, true], tries.Select(attempt => attempt.IsCompletedSuccessfully).Order());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void With_no_room_at_all_a_round_still_makes_nothing_twice_and_a_closed_job_leaves_nothing(int outerFolds)
    {
        // Ranks 1 and 5 have different rank limits, each with a preparation of its own.
        var fleet = Fleets.Noisy(seed: 1, Gaps.Frames, assets: 60, rows: 5, columns: 5);
        var job = new Job(Fleets.SmallGrid with { P1 = [1, 2], P2 = [1, 5], P3 = [1] }, outerFolds);
        var cells = JobPlan.Create(fleet, job).Cells;
        var cache = new WorkCache(maxBytes: 0);
        using (var runner = new CellRunner(fleet, job, cache))
        {
            Assert.All(cells, cell => Assert.Null(runner.Run(cell, Fleets.Token).Failure));
            Assert.True(cache.Bytes > 0);
        }

        // A fold also has its frames' moments, or a baseline's completion. A supervised family has a start, and a fit
        // of the frames with its signals for each alpha below 1. Both rank limits share what the preparation learned.
        var folds =
            cells.Select(cell => (cell.Method, cell.Split, TrainingSet.RankLimitOf(cell.Candidate.Ranks))).Distinct();
        var supervised = cells.Where(cell => cell.Method == Method.Supervised).ToList();
        var parts = supervised.DistinctBy(cell => cell.Family).Count()
            + (2 * supervised.Count(cell => cell.Candidate.Alpha < 1))
            + cells.DistinctBy(cell => (cell.Method, cell.Split)).Count();
        Assert.Equal((2 * folds.Count()) + parts, cache.Misses);
        Assert.Equal(0, cache.Bytes);
    }

    [Fact]
    public async Task A_large_entry_waits_for_the_old_one_and_takes_over_its_memory()
    {
        var cache = new LruCache<string, Entry>(new CacheCounters(), _ => 0) { MaxLarge = 1 };
        static Entry MakeLarge(BuildContext context) => new(context.Take(1 << 19));
        Task<Entry> next;
        LaneBuffer old;
        using (var lease = cache.Get("old", MakeLarge))
        {
            old = lease.Value.Memory;
            next = GetAsync(cache, MakeLarge);
            Assert.False(SpinWait.SpinUntil(() => next.IsCompleted, TimeSpan.FromMilliseconds(200)));
        }

        var made = await next;
        Assert.True(made.Memory.Values == old.Values);
    }

    private static LruCache<string, Entry> CacheOf(int limit) => new(new CacheCounters(), _ => limit);

    private static Entry Make(BuildContext context) => new(context.Take(1));

    private static Task<Entry> GetAsync(LruCache<string, Entry> cache, Func<BuildContext, Entry> make) =>
        Task.Factory.StartNew(
            () =>
            {
                using var lease = cache.Get("shared", make);
                return lease.Value;
            },
            Fleets.Token, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private sealed record Entry(LaneBuffer Memory) : ICached
    {
        public long Bytes => Memory.Bytes;
    }
}
