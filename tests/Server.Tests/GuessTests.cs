using System.Net;
using GridCV.Server.Http;
using GridCV.Server.Security;

namespace GridCV.Server.Tests;

/// <summary>Wrong tokens are slowed down, for the address that sends them.</summary>
public sealed class GuessTests
{
    private static readonly IPAddress One = IPAddress.Parse("2001:db8::1");

    private readonly SetTime _time = new();

    [Fact]
    public void After_ten_guesses_each_waits_a_second_longer_and_a_right_token_waits_as_long()
    {
        var throttle = new GuessThrottle(_time);

        var waits = Enumerable.Range(0, 13).Select(guess => throttle.Count(One, $"{guess}", isRight: false));

        Assert.Equal([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3], waits.Select(wait => wait.TotalSeconds));
        Assert.Equal(4, throttle.Count(One, "right", isRight: true).TotalSeconds);
        Assert.Equal(4, throttle.Count(IPAddress.Parse("2001:db8::2"), "right", isRight: true).TotalSeconds);
        Assert.Equal(TimeSpan.Zero, throttle.Count(IPAddress.Parse("2001:db8:1::1"), "wrong", isRight: false));
        _time.Seconds = 4;
        Assert.Equal(TimeSpan.Zero, throttle.Count(One, "right", isRight: true));
    }

    [Fact]
    public void A_flood_gets_one_guess_a_second_and_an_old_token_slows_nobody()
    {
        var throttle = new GuessThrottle(_time);
        Assert.All(Enumerable.Range(0, 50), _ => Assert.Equal(TimeSpan.Zero, throttle.Count(One, "old", false)));

        var answered = Enumerable.Range(0, 1000).Count(guess =>
        {
            _time.Seconds = guess / 10;
            return Record.Exception(() => throttle.Count(One, $"{guess}", isRight: false)) is not RequestException;
        });

        Assert.Equal(19 + 99, answered);
    }

    [Theory]
    [InlineData("/api/v1/sweeps", "Authorization: Bearer N")]
    [InlineData("/login?token=N", "Accept: */*")]
    [InlineData("/api/v1/sweeps", "Cookie: gridcv-session=9999999999.N")]
    public async Task Guesses_by_any_way_get_429_and_another_address_does_not(string path, string header)
    {
        await using var own = await LocalServer.StartAsync(proxies: ["127.0.0.1"]);
        var stranger = own.Owner with { Bearer = null };
        using var giveUp = new CancellationTokenSource();
        var guesses = Enumerable.Range(0, 60).Select(guess => (stranger with { Cancel = giveUp.Token }).SendAsync(
            $"GET {path.Replace("N", $"{guess}")}",
            null,
            header.Replace("N", $"{guess}"),
            "Host: localhost",
            "X-Forwarded-For: 192.0.2.1")).ToList();

        var refusal = await Task.WhenEach(guesses).Select(guess => guess.Result)
            .FirstAsync(answer => answer.Status != 401, TestContext.Current.CancellationToken);

        refusal.Refused(429, "wrong tokens");
        Assert.Equal("10", refusal.Header("Retry-After"));
        (await own.Owner.SendAsync("GET /api/v1/sweeps", null, "X-Forwarded-For: 192.0.2.2")).Expect(200);
        await giveUp.CancelAsync();
    }

    private sealed class SetTime : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
