using GridCV.Engine.Features;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Tests;

public sealed class TrendsTests
{
    [Theory]
    [InlineData(100, 1, 1)]
    [InlineData(100, 17, 6)]
    [InlineData(37, 4, 3)]
    [InlineData(3, 2, 3)]
    [InlineData(500, 900, 400)]
    public void The_features_are_those_of_weighted_least_squares_over_all_frames(
        double usualLength, int firstFrame, int longestStep)
    {
        const int Series = 3;
        var random = new SeededRandom(3);
        var trends = new Trends(Series, usualLength);
        var frames = new List<int>();
        var rows = new List<double[]>();
        var features = new float[Series * Trends.PerSeries];
        for (var frame = firstFrame; frames.Count < 50; frame += 1 + random.Next(longestStep))
        {
            frames.Add(frame);
            rows.Add([5 + random.NextNormal(), (0.3 * frame) + random.NextNormal(), -20 * Math.Cos(frame / 9.0)]);

            trends.Add(frame, rows[^1]);
            trends.Write(rows[^1], features);

            var expected = Enumerable.Range(0, Series)
                .SelectMany(series => Plain([.. frames.Zip(rows, (at, row) => (at, row[series]))], usualLength));
            Assert.All(expected, (value, i) => Assert.Equal(value, features[i], 1e-6 * (1 + Math.Abs(value))));
        }
    }

    [Fact]
    public void The_start_the_level_and_the_slopes_of_a_straight_line_are_read_back()
    {
        // The start is the mean over the first 1,000 frames. With so many frames, the ridge hardly flattens the lines.
        const int UsualLength = 10_000, Frames = 30_000;

        var features = FeaturesOf(frame => 7 + (0.01 * frame), Frames, UsualLength);

        Assert.Equal(7 + (0.01 * 500.5), Trends.StartOf(features), 1e-5);
        Assert.Equal(7 + (0.01 * Frames), Trends.LevelOf(features), 0.01);
        Assert.All([0, 1, 2], line => Assert.Equal(0.01, Trends.SlopeOf(features, line, UsualLength), 2e-5));
    }

    [Fact]
    public void Features_from_the_start_hold_an_offset_in_the_start_alone()
    {
        var plain = FeaturesOf(frame => Math.Sqrt(frame), frames: 80, usualLength: 100);
        var offset = FeaturesOf(frame => 3 + Math.Sqrt(frame), frames: 80, usualLength: 100);

        var unmoved = Enumerable.Range(0, Trends.PerSeries).Where(i => Math.Abs(offset[i] - plain[i]) < 1e-5);

        Assert.Equal([1, 2, 3, 4, 5, 6, 7], unmoved);
        Assert.Equal(3, Trends.StartOf(offset) - Trends.StartOf(plain), 1e-5);
    }

    [Fact]
    public void Recent_features_forget_the_distant_past()
    {
        var plain = FeaturesOf(frame => Math.Sqrt(frame), frames: 200, usualLength: 100);
        var disturbed = FeaturesOf(frame => frame <= 20 ? -50 : Math.Sqrt(frame), frames: 200, usualLength: 100);

        // The shortest line's slope, and the two weighted means.
        Assert.All([3, 8, 9], i => Assert.Equal(plain[i], disturbed[i], 1e-5));
        Assert.Equal(Math.Sqrt(200), disturbed[Trends.Newest], 1e-5);
    }

    [Theory]
    [InlineData(new[] { 1 }, 0)]
    [InlineData(new[] { 1, 2, 3, 4, 5 }, 0)]
    [InlineData(new[] { 1, 2, 3, 20 }, 0)]
    [InlineData(new[] { 11, 12, 15, 19, 20, 25 }, 0.4)]
    public void The_shares_tell_what_was_missed_lately_and_before_the_first_frame(int[] frames, double unwatched)
    {
        var trends = new Trends(series: 1, usualLength: 100);
        foreach (var frame in frames)
        {
            trends.Add(frame, [0]);
        }

        // The middle half-life is 6 frames.
        double Weight(int frame) => Math.Pow(2, (frame - frames[^1]) / 6.0);
        Assert.Equal(frames.Sum(Weight) / Enumerable.Range(1, frames[^1]).Sum(Weight), trends.RecentShare, 1e-12);
        Assert.Equal(unwatched, trends.UnwatchedShare, 1e-12);
    }

    [Theory]
    [InlineData(1e300, 1e15f)]
    [InlineData(double.NegativeInfinity, -1e15f)]
    [InlineData(double.NaN, 0)]
    public void Wild_values_give_finite_features(double value, float expected)
    {
        var features = FeaturesOf(_ => value, frames: 5, usualLength: 100);

        Assert.All(features, feature => Assert.InRange(feature, -1e15f, 1e15f));
        Assert.Equal(expected, Trends.StartOf(features));
        Assert.Equal(expected, features[Trends.Newest]);
    }

    private static float[] FeaturesOf(Func<int, double> valueAt, int frames, double usualLength)
    {
        var trends = new Trends(series: 1, usualLength);
        for (var frame = 1; frame <= frames; frame++)
        {
            trends.Add(frame, [valueAt(frame)]);
        }

        var features = new float[Trends.PerSeries];
        trends.Write([valueAt(frames)], features);
        return features;
    }

    /// <summary>One series' features, from all its frames at once.</summary>
    private static double[] Plain((int Frame, double Value)[] points, double usualLength)
    {
        var start = points
            .Where(point => point == points[0] || point.Frame < points[0].Frame + (usualLength / 10))
            .Average(point => point.Value);
        var fast = Line(points, Math.Max(0.25, 0.02 * usualLength));
        var middle = Line(points, Math.Max(0.25, 0.06 * usualLength));
        var slow = Line(points, Math.Max(0.25, 0.18 * usualLength));
        return
        [
            start, points.Average(point => point.Value) - start,
            fast.Level - start, fast.Rise, middle.Level - start, middle.Rise, slow.Level - start, slow.Rise,
            fast.Mean, middle.Mean, points[^1].Value,
        ];
    }

    /// <summary>
    /// The level and rise that minimise sum(w (y - level - rise x)^2) + rise^2, by Cramer's rule on the normal
    /// equations. Here x is the time from the newest frame in half-lives, and w is 2^x.
    /// </summary>
    private static (double Level, double Rise, double Mean) Line((int Frame, double Value)[] points, double halfLife)
    {
        double Sum(Func<double, double, double> term) => (
            from point in points
            let x = (point.Frame - points[^1].Frame) / halfLife
            select Math.Pow(2, x) * term(x, point.Value)).Sum();
        var ones = Sum((_, _) => 1);
        var xs = Sum((x, _) => x);
        var squares = Sum((x, _) => x * x) + 1;
        var ys = Sum((_, y) => y);
        var products = Sum((x, y) => x * y);
        var determinant = (ones * squares) - (xs * xs);
        return (((ys * squares) - (xs * products)) / determinant, ((ones * products) - (xs * ys)) / determinant,
            ys / ones);
    }
}
