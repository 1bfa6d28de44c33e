using GridCV.Contracts.Messages;
using GridCV.Contracts.Transport;
using GridCV.Grains.Store;

namespace GridCV.Cluster.Tests;

/// <summary>What the grains rely on, of every store.</summary>
public abstract class StoreContract : IAsyncLifetime
{
    private static readonly JobSpec Spec = new("job", "data", """{"name": "it's; --"}""", 7);
    private static readonly JobProgress Progress =
        new(2, 10, 5, 3, new BestCandidate(new WireCandidate(0.03, 1, 2, 3, 4), 0.1 + 0.2), 1);
    private static readonly StoredCell[] Cells =
        [.. Enumerable.Range(1, 3).Select(i => new StoredCell(Guid.NewGuid(), [(byte)i, 0]))];
    private static readonly Guid[] Keys = [.. Cells.Select(cell => cell.Key)];

    private ISweepStore _store = null!;

    public async ValueTask InitializeAsync() => _store = await OpenAsync();

    public virtual async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        if (_store is IAsyncDisposable open)
        {
            await open.DisposeAsync();
        }
    }

    [Fact]
    public async Task An_upload_carries_on_where_it_broke_off()
    {
        const long Length = (2L * Wire.ChunkSize) + 1;
        Assert.Equal(new[] { 0, 1, 2 }, await _store.BeginUploadAsync("data", Length));
        await _store.SaveChunkAsync("data", 1, new byte[] { 1 });
        await _store.SaveChunkAsync("data", 1, new byte[] { 9 });
        await _store.SaveChunkAsync("unknown", 0, new byte[] { 9 });
        Assert.Equal(new[] { 0, 2 }, await _store.BeginUploadAsync("data", Length));
        Assert.False(await _store.HasDatasetAsync("data"));

        await _store.SaveChunkAsync("data", 0, new byte[] { 0 });
        await _store.SaveChunkAsync("data", 2, new byte[] { 2 });

        Assert.True(await _store.HasDatasetAsync("data"));
        Assert.Equal([1], await _store.ReadChunkAsync("data", 1));
        Assert.Null(await _store.ReadChunkAsync("data", 3));
        Assert.Null(await _store.FindLengthAsync("unknown"));
    }

    [Fact]
    public async Task Announcing_another_length_starts_the_upload_afresh_and_lengths_may_pass_four_gigabytes()
    {
        await _store.BeginUploadAsync("data", 1);
        await _store.SaveChunkAsync("data", 0, new byte[] { 1 });
        Assert.Equal(5 * 1024, (await _store.BeginUploadAsync("data", 5L << 30)).Length);
        Assert.Equal(5L << 30, await _store.FindLengthAsync("data"));
    }

    [Fact]
    public async Task Only_ended_jobs_on_data_that_has_long_been_unused_are_purged()
    {
        await _store.EndAsync(await StartAsync(Spec), failure: null, new byte[] { 1 });
        await StartAsync(Spec with { Id = "running" });
        Assert.Empty(await _store.PurgeJobsAsync(DateTimeOffset.UtcNow.AddHours(-1)));

        Assert.Equal([Spec.Id], await _store.PurgeJobsAsync(DateTimeOffset.UtcNow.AddHours(1)));

        Assert.Equal("running", Assert.Single(await _store.ListAsync()).Id);
        Assert.Null(await _store.ReadOutcomeAsync(Spec.Id, 0));
    }

    [Fact]
    public async Task Only_old_uploads_that_no_job_uses_are_purged()
    {
        await _store.BeginUploadAsync("orphan", 1);
        await _store.SubmitAsync(Spec);
        await _store.PurgeUploadsAsync(DateTimeOffset.UtcNow.AddHours(-1));
        Assert.NotNull(await _store.FindLengthAsync("orphan"));

        await _store.PurgeUploadsAsync(DateTimeOffset.UtcNow.AddHours(1));

        Assert.Null(await _store.FindLengthAsync("orphan"));
        Assert.Equal(Spec, await _store.FindSpecAsync(Spec.Id));
    }

    [Fact]
    public async Task A_cell_is_stored_and_counted_once_and_its_first_result_stands()
    {
        var claim = await StartAsync(Spec);
        await _store.SaveAsync(claim, Cells[..2], Progress with { Best = null });

        var status = await _store.SaveAsync(claim, [Cells[1] with { Result = [99] }, Cells[2]], Progress);

        Assert.Equal((Progress, 3), (status!.Progress, status.Computed));
        Assert.Equal(status, await _store.SaveAsync(claim, [], Progress));
        Assert.Equal([status], await _store.ListAsync());
        Assert.Equal(
            Cells.ToDictionary(cell => cell.Key, cell => cell.Result),
            await _store.FindCellsAsync([Guid.NewGuid(), .. Keys]));
    }

    [Fact]
    public async Task A_cell_is_discarded_only_if_it_still_has_that_result()
    {
        await _store.SaveAsync(await StartAsync(Spec), Cells, Progress);

        await _store.DiscardCellsAsync([Cells[0], Cells[1] with { Result = [99] }]);

        Assert.Equal(Keys[1..].Order(), (await _store.FindCellsAsync(Keys)).Keys.Order());
    }

    [Theory]
    [InlineData("claimed")]
    [InlineData("cancelled")]
    [InlineData("resubmitted")]
    [InlineData("deleted")]
    public async Task A_lapsed_claim_changes_nothing(string how)
    {
        var stale = await StartAsync(Spec);
        await (how switch
        {
            "claimed" => _store.ClaimAsync(Spec.Id),
            "cancelled" => _store.CancelAsync(Spec.Id),
            "resubmitted" => _store.SubmitAsync(Spec),
            _ => _store.DeleteAsync(Spec.Id),
        });
        var before = await _store.FindAsync(Spec.Id);

        Assert.Null(await _store.SaveAsync(stale, Cells, Progress));
        await _store.EndAsync(stale, failure: null, new byte[] { 1 });

        Assert.Equal(before, await _store.FindAsync(Spec.Id));
        Assert.Empty(await _store.FindCellsAsync(Keys));
        Assert.Null(await _store.ReadOutcomeAsync(Spec.Id, 0));
    }

    [Fact]
    public async Task A_finished_job_keeps_its_outcome_and_cannot_be_cancelled_or_claimed()
    {
        var outcome = new byte[Wire.ChunkSize + 5];
        new Random(1).NextBytes(outcome);
        var claim = await StartAsync(Spec);
        Assert.Equal([Spec.Id], await _store.ListRunningAsync());

        await _store.EndAsync(claim, failure: null, outcome);
        await _store.EndAsync(claim, failure: null, outcome);
        await _store.CancelAsync(Spec.Id);

        Assert.Equal(JobState.Done, (await _store.FindAsync(Spec.Id))!.State);
        Assert.Equal(
            outcome,
            (await _store.ReadOutcomeAsync(Spec.Id, 0))!.Concat((await _store.ReadOutcomeAsync(Spec.Id, 1))!)
                .ToArray());
        Assert.Null(await _store.ClaimAsync(Spec.Id));
        Assert.Empty(await _store.ListRunningAsync());
    }

    [Fact]
    public async Task Submitting_again_forgets_the_failure_and_the_tries_but_not_the_cells()
    {
        var claim = await StartAsync(Spec);
        await _store.SaveAsync(claim, Cells, Progress);
        foreach (var (key, tries) in new[] { (0, 1), (0, 2), (1, 1), (2, 1), (2, 0) })
        {
            await _store.SetTriesAsync(Spec.Id, Keys[key], tries);
        }

        await _store.EndAsync(claim, "no candidate", default);
        Assert.Equal(new Dictionary<Guid, int> { [Keys[0]] = 2, [Keys[1]] = 1 }, await _store.ReadTriesAsync(Spec.Id));
        Assert.Single(await _store.ReadTriesAsync(Spec.Id, Keys[1]));
        var failed = await _store.FindAsync(Spec.Id);
        Assert.Equal((JobState.Failed, "no candidate"), (failed!.State, failed.Failure));

        Assert.Equal(failed with { State = JobState.Running, Failure = null }, await _store.SubmitAsync(Spec));
        Assert.Empty(await _store.ReadTriesAsync(Spec.Id));
        Assert.Equal(3, (await _store.FindCellsAsync(Keys)).Count);
    }

    [Fact]
    public async Task Cells_go_with_the_last_job_on_their_dataset()
    {
        await _store.SaveAsync(await StartAsync(Spec), Cells, Progress);
        await _store.SubmitAsync(Spec with { Id = "wider" });

        await _store.DeleteAsync(Spec.Id);
        await _store.SetTriesAsync(Spec.Id, Keys[0], 1);
        Assert.Equal(3, (await _store.FindCellsAsync(Keys)).Count);

        await _store.DeleteAsync("wider");
        Assert.Empty(await _store.FindCellsAsync(Keys));
        Assert.Null(await _store.FindLengthAsync(Spec.DatasetHash));
    }

    [Fact]
    public async Task Jobs_that_save_the_same_cells_at_once_store_each_once()
    {
        StoredCell[] cells = [.. Enumerable.Range(0, 2000).Select(_ => new StoredCell(Guid.NewGuid(), [1]))];
        var first = await StartAsync(Spec);
        var second = await StartAsync(Spec with { Id = "wider" });

        var saved = await Task.WhenAll(
            _store.SaveAsync(first, cells, Progress), _store.SaveAsync(second, [.. cells.Reverse()], Progress));

        Assert.Equal(cells.Length, saved.Sum(status => status!.Computed));
    }

    private protected abstract Task<ISweepStore> OpenAsync();

    private async Task<Claim> StartAsync(JobSpec spec)
    {
        await _store.SubmitAsync(spec);
        return (await _store.ClaimAsync(spec.Id))!;
    }
}
