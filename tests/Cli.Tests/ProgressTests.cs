using GridCV.Cli.Output;
using GridCV.Client;

namespace GridCV.Cli.Tests;

public sealed class ProgressTests
{
    private readonly Clock _clock = new();

    [Fact]
    public void The_time_left_comes_from_computed_cells_alone()
    {
        var progress = new SweepProgress(_clock);
        progress.Line(Status(done: 500, reused: 500));
        _clock.Seconds = 30;
        progress.Line(Status(done: 510, reused: 500));
        _clock.Seconds = 40;

        // 100 cells in 10 s, with 390 to go.
        Assert.Equal(
            "Round 2: 610 of 1,000 cells, 39 s left; best so far 0.00312 with alpha 0.001, ranks (2,3,1)",
            progress.Line(Status(done: 610, reused: 500)));
    }

    [Fact]
    public void A_log_gets_about_ten_lines_a_round()
    {
        var progress = new SweepProgress(_clock);
        var lines = Enumerable.Range(0, 1000).Count(done =>
        {
            _clock.Seconds = done / 10.0;
            return progress.Line(Status(done)) is not null;
        });
        Assert.InRange(lines, 10, 12);
    }

    [Fact]
    public void The_bar_never_wraps_and_shows_everything_at_80_columns()
    {
        var progress = new SweepProgress(_clock);
        progress.Bar(Status(done: 250), 80);
        _clock.Seconds = 10;

        Assert.All(
            Enumerable.Range(1, 200), width => Assert.True(progress.Bar(Status(done: 500), width).Length < width));
        Assert.Matches(
            @"^Round 2 \[#+-+\] +50% +20 s left +best 0.00312: alpha 0.001, ranks \(2,3,1\)$",
            progress.Bar(Status(done: 500), 80));
    }

    [Fact]
    public void The_bar_starts_again_with_each_round()
    {
        var progress = new SweepProgress(_clock);
        progress.Bar(Status(done: 550) with { Round = 1, Total = 600 }, 80);
        Assert.Contains(" 25% ", progress.Bar(Status(done: 700), 80));
    }

    private static SweepStatus Status(int done, int reused = 0) => new()
    {
        Id = "id",
        State = SweepState.Running,
        Round = 2,
        Total = 1000,
        Done = done,
        Reused = reused,
        Best = new Candidate(0.001, new Ranks(2, 3, 1), LifeLaw.Lognormal),
        BestScore = 0.0031234,
    };

    private sealed class Clock : TimeProvider
    {
        public double Seconds { get; set; }

        public override long TimestampFrequency => 1000;

        public override long GetTimestamp() => (long)(Seconds * 1000);
    }
}
