using GridCV.Contracts.Messages;
using GridCV.Grains.Infrastructure;
using GridCV.Grains.Worker;

namespace GridCV.Cluster.Tests;

public sealed class ContactTests
{
    private readonly SkippingTime _time = new();

    [Fact]
    public async Task Reports_are_stuck_from_a_long_wait_for_the_aggregator_until_it_takes_them()
    {
        var sent = new TaskCompletionSource();
        var taken = new TaskCompletionSource();
        using var reports = new ReportBatcher(
            _ =>
            {
                sent.SetResult();
                return taken.Task;
            },
            dropped: (_, _) => { },
            _time);
        reports.Add(new CellReport(0, default, CellStatus.Computed, [], Seconds: 1));
        await sent.Task.WaitAsync(Generous, Token);
        Assert.False(reports.IsStuck);

        _time.Skip(seconds: 11);
        Assert.True(reports.IsStuck);

        taken.SetResult();
        await reports.FlushAsync();
        Assert.False(reports.IsStuck);
    }

    [Fact]
    public void Contact_with_the_store_counts_from_the_end_of_the_last_outage()
    {
        var contact = new StoreContact(_time);
        SucceedAfter(2, 2, 2);
        Assert.Equal(TimeSpan.FromSeconds(6), contact.Unbroken);

        _time.Skip(seconds: 30);
        Assert.Equal((TimeSpan.Zero, TimeSpan.FromSeconds(30)), (contact.Unbroken, contact.Lost));

        SucceedAfter(2, 2);
        Assert.Equal((TimeSpan.FromSeconds(2), TimeSpan.Zero), (contact.Unbroken, contact.Lost));

        void SucceedAfter(params int[] gaps) => Array.ForEach(gaps, seconds =>
        {
            _time.Skip(seconds);
            contact.NoteSuccess();
        });
    }
}
