using CsCheck;
using GridCV.Engine.Models;
using GridCV.Reports.Assessments;
using GridCV.Reports.Charts;
using GridCV.Reports.FleetPage;
using GridCV.Reports.Markup;
using GridCV.Reports.StudyPage;

namespace GridCV.Report.Tests;

public sealed class ChartTests
{
    [Fact]
    public void Holes_are_escaped_and_markup_is_not()
    {
        Html inner = $"<b>{"<i>&'\""}</b>";
        Html outer = $"<p x='{1.23456}'>{inner}</p>";

        Assert.Equal("<p x='1.23'><b>&lt;i&gt;&amp;&#39;&quot;</b></p>", outer.ToString());
    }

    [Theory]
    [InlineData(0, "0")]
    [InlineData(0.0031249, "0.00312")]
    [InlineData(-2.5, "-2.50")]
    [InlineData(9.9996, "10.0")]
    [InlineData(123456.7, "123,457")]
    [InlineData(1e16, "1e16")]
    [InlineData(double.NaN, "–")]
    public void Numbers_keep_three_significant_digits(double value, string text) =>
        Assert.Equal(text, ReportText.Number(value));

    [Theory]
    [InlineData(100.42, 1.4, "100.4")]
    [InlineData(1234.5678, 250, "1,235")]
    [InlineData(0.5, 0.031, "0.500")]
    [InlineData(12.345, 0, "12.3")]
    public void Times_have_the_decimals_that_their_interval_needs(double time, double width, string text) =>
        Assert.Equal(text, ReportText.WithDecimalsFor(time, width));

    [Theory]
    [InlineData(0.30000000000000004, "0.3")]
    [InlineData(0.9999, "0.9999")]
    [InlineData(2e-7, "2e-7")]
    public void Alphas_are_written_in_full(double alpha, string text) => Assert.Equal(text, ReportText.Exact(alpha));

    [Theory]
    [InlineData(76, 149, "60 80 100 120 140 160")]
    [InlineData(-3.2, 0.4, "-4 -3 -2 -1 0 1")]
    [InlineData(0.003, 0.9, "0.001 0.01 0.1 1")]
    [InlineData(21_000, 58_000, "20k 30k 40k 50k 60k")]
    public void Ticks_are_round_numbers(double least, double most, string labels) =>
        Assert.Equal(labels, string.Join(' ', Axis.LinearOrLog("", [least, most]).Ticks.Select(tick => tick.Label)));

    [Fact]
    public void An_axis_places_any_values_on_itself_with_a_few_ticks()
    {
        double[] edges = [0, double.NaN, double.MaxValue, double.Epsilon];
        var values = Gen.OneOf(Gen.Double, Gen.Double[-5, 5], Gen.Int[0, 3].Select(i => edges[i])).Array[0, 4];
        var random = new PCG(1, 1);
        for (var i = 0; i < 5000; i++)
        {
            var sample = values.Generate(random, null, out _);

            var axis = Axis.LinearOrLog("", sample);

            Assert.InRange(axis.Ticks.Count, 2, 8);
            Assert.Distinct(axis.Ticks.Select(tick => tick.Label));
            Assert.All(sample, value => Assert.InRange(axis.PercentAlong(value), 0, 100));
            Assert.Equal((0, 100), (axis.PercentAlong(axis.Min), axis.PercentAlong(axis.Max)));
        }
    }

    [Fact]
    public void A_larger_value_is_drawn_higher_and_further_right()
    {
        var plot = new Plot(Axis.Linear("x", [0, 10]), Axis.LinearOrLog("y", [1, 10_000])).Dots([new(2, 1000)], "blue");

        Assert.Contains("<circle cx='20%' cy='25%'", plot.ToHtml().ToString());
    }

    [Fact]
    public void A_raster_is_drawn_row_by_row_with_equal_neighbours_joined()
    {
        var raster = new Raster(2, 3, [1, 1, -1, 0, 1, 1]);
        var picture = RasterPicture.Stretched(raster, value => value < 0 ? null : $"v{value}").ToString();

        Assert.Contains(
            "<path class='v1' d='M0 0H2v1H0zM1 1H3v1H1z'/><path class='v0' d='M0 1H1v1H0z'/></svg>", picture);
    }

    [Fact]
    public void A_box_has_the_quartiles_of_R_and_the_whiskers_of_Tukey()
    {
        // R: quantile(c(1, 2, 4, 7, 11, 16, 22, 100)) gives 3.5, 9 and 17.5, so the upper fence is 38.5.
        var box = BoxPlot.Of([1, 2, 4, 7, 11, 16, 22, 100]);

        Assert.Equal((1, 3.5, 9, 17.5, 22), (box.Low, box.FirstQuartile, box.Median, box.ThirdQuartile, box.High));
        Assert.Equal([100], box.Outliers);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    public void Right_predictions_lie_on_the_line_of_the_probability_plot_however_many_are_censored(double censoring)
    {
        var random = new Random(1);
        var template = Sweeps.Of("single").OutOfFold[0];
        var predictions = Enumerable.Range(0, 20_000).Select(_ =>
        {
            var failure = random.NextDouble();
            var stop = random.NextDouble() < censoring ? random.NextDouble() : 1;
            return template with { Probability = Math.Min(failure, stop), Failed = failure <= stop };
        });

        var middle = ProbabilityFigure.Points([.. predictions]).Where(point => Math.Abs(point.X) < 2).ToList();

        Assert.True(middle.Count > 10_000);
        Assert.All(middle, point => Assert.Equal(point.X, point.Y, 0.06));
    }

    [Fact]
    public void Errors_are_pooled_by_life_seen_and_a_stray_prediction_joins_its_neighbours()
    {
        var template = Sweeps.Of("single").OutOfFold[0] with { Life = 100, Failed = true, Lower = 95, Upper = 105 };
        var early = Enumerable.Repeat(template with { Age = 30, Predicted = 120, Lower = 110, Upper = 130 }, 20);
        var late = Enumerable.Repeat(template with { Age = 80, Predicted = 99 }, 19)
            .Append(template with { Age = 100, Predicted = 99 });

        var groups = LifeSeenFigures.Groups([.. late, .. early, template with { Age = 50, Failed = false }]);

        Assert.Equal(
            [(0.3, 20, 0.2, 0), (0.81, 20, 0.01, 1)],
            groups.Select(at => (Math.Round(at.Seen, 9), at.Count, at.Accuracy.MedianError, at.Accuracy.Coverage)));
    }

    [Fact]
    public void The_shaded_part_of_a_life_distribution_holds_the_intervals_chance()
    {
        foreach (var now in Sweeps.Of("sensors").Model.Predict(Fleets.Sensors(10, inService: true)))
        {
            var (lower, upper) = now.Interval(0.8);

            var curve = AssetsSection.Density(now, lower, upper);

            Assert.Equal(0.8, curve.Zip(curve.Skip(1), (a, b) => (b.X - a.X) * (a.Y + b.Y) / 2).Sum(), 0.01);
        }
    }
}
