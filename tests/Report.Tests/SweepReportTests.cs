using System.Text;
using GridCV.Engine;
using GridCV.Engine.Models;
using GridCV.Reports.SweepPage;

namespace GridCV.Report.Tests;

public sealed class SweepReportTests
{
    private const int FiveMegabytes = 5_000_000;

    [Theory]
    [InlineData("images", "Score against alpha|Score against the ranks|Predicted against true life|Error by life seen")]
    [InlineData("images", "Interval coverage|Probability plot|Regions of the image|Times|Missing frames")]
    [InlineData("images", "a little optimistic|gridcv study gives the unbiased error|first 30%, 60% and 90%")]
    [InlineData("images", "Predicted against observed risk|What an alarm would have done|What is in the blend")]
    [InlineData("images", "How the heads were tuned|in the model|dropped")]
    [InlineData("paper", "The paper protocol scores whole streams|from its whole stream|These figures are optimistic")]
    [InlineData("sensors", "Each sensor's share|simplest within one standard error|an RMSE of")]
    [InlineData("censored", "The figures allow for the|Negative log-likelihood|The best candidate of each law")]
    [InlineData("single", "There was one candidate|gridcv study")]
    [InlineData("fve", "ranks that explain 90% of the variance")]
    [InlineData("negative", "19 candidates failed and could not win")]
    public void Each_kind_of_sweep_is_explained(string kind, string phrases)
    {
        var words = Pages.Words(Pages.Of(kind));

        Assert.All(phrases.Split('|'), phrase => Assert.Contains(phrase, words));
    }

    [Theory]
    [InlineData("single", "Score against")]
    [InlineData("fve", "Score against the ranks")]
    [InlineData("images", "paper protocol")]
    [InlineData("default-grid", "Showing")]
    public void What_does_not_apply_is_left_out(string kind, string phrase) =>
        Assert.DoesNotContain(phrase, Pages.Words(Pages.Of(kind)));

    [Theory]
    [InlineData(
        102, 120, "Life is predicted with a mean error of 2.0%, against 20% from age alone", "10 times as far off")]
    [InlineData(115, 120, "Life is predicted with a mean error of 15%, against 20% from age alone", "25% lower")]
    [InlineData(
        130, 120, "The images add little: a mean error of 30%, against 20% from age alone", "does not clearly beat")]
    [InlineData(100, 120, "a mean error of 0%", "over 1,000 times")]
    public void The_answer_comes_first_beside_the_age_alone(
        double predicted, double ageOnly, string answer, string verdict)
    {
        var words = WithPredictions(one => one with { Life = 100, Predicted = predicted, AgeOnly = ageOnly });

        Assert.Contains(answer, words[..120]);
        Assert.Contains(verdict, words);
    }

    [Theory]
    [InlineData(-1, false)]
    [InlineData(1, true)]
    public void Intervals_that_miss_too_often_are_called_out(double lowerAboveLife, bool warned) => Assert.Equal(
        warned,
        WithPredictions(one => one with { Lower = one.Life + lowerAboveLife, Upper = one.Life + 2 })
            .Contains("The intervals are too narrow."));

    [Theory]
    [InlineData(0.5, true)]
    [InlineData(0.001, false)]
    public void A_winner_at_the_edge_is_pointed_out_and_a_wider_grid_suggested_when_it_wins_clearly(
        double lead, bool suggested)
    {
        var sweep = Sweeps.Grid(ranks: 2, alphas: 2);
        var rows =
            sweep.Candidates.Select(row => row with { Score = row.Candidate.Ranks.P3 == 2 ? 1 : 1 + lead }).ToList();
        var best = rows.First(row => row.Candidate.Ranks == new Ranks(2, 2, 2) && row.Failure is null);

        var words = Pages.Words(SweepReport.Render(sweep with { Candidates = rows, Best = best }));

        Assert.Equal(suggested, words.Contains("The highest --p3 won clearly"));
        Assert.Contains("The winner lies at the edge of the grid.", words);
        Assert.DoesNotContain("The highest --p1", words);
    }

    [Fact]
    public void The_winner_is_marked_once_in_each_picture_of_the_grid()
    {
        var page = Pages.Of("images");

        Assert.All(
            ["<g class='dots orange hollow'><circle", " chosen' title=", "<b>chosen</b>"],
            mark => Assert.Equal(2, page.Split(mark).Length));
    }

    [Theory]
    [InlineData(1, "None: every training asset has all 2 frames.")]
    [InlineData(-1, "Nothing is missing from those shown.")]
    [InlineData(0.5, "observedpartly missingafter")]
    [InlineData(0, "observedmissingafter")]
    public void The_map_of_gaps_names_only_what_it_shows(double share, string phrase)
    {
        var sweep = Sweeps.Of("images");
        var diagnostics = sweep.Diagnostics! with { Assets = 2, Frames = 2, Observed = new(2, 2, [1, share, 1, 1]) };

        Assert.Contains(phrase, Pages.Words(SweepReport.Render(sweep with { Diagnostics = diagnostics })));
    }

    [Fact]
    public void A_wild_prediction_is_counted_and_named_without_setting_the_scale()
    {
        var wild = Sweeps.Of("images").OutOfFold[5];

        var words = WithPredictions(one => one == wild ? one with { Predicted = 1e16, Asset = "runaway" } : one);

        Assert.Contains("Off the scale, and drawn at its edge: 1 prediction.", words);
        Assert.Contains("runaway", words);
        Assert.DoesNotContain("True life (log scale)", words);
    }

    [Fact]
    public void A_sweep_with_no_scored_failure_still_gets_its_report() =>
        Assert.Contains("Too few assets have failed", WithPredictions(one => one with { Failed = false }));

    [Fact]
    public void The_default_grid_is_listed_whole_in_under_five_megabytes()
    {
        var page = Pages.Of("default-grid");

        Assert.InRange(Encoding.UTF8.GetByteCount(page), 0, FiveMegabytes);
        Assert.Equal(
            38 * 64, page[page.IndexOf("id='candidates'", StringComparison.Ordinal)..].Split("<tr><td").Length - 1);
    }

    [Fact]
    public void A_huge_sweep_stays_small_and_says_what_it_leaves_out()
    {
        var sweep = Sweeps.Grid(ranks: 9, alphas: 201);
        var speckled = new Raster(200, 200, [.. Enumerable.Range(0, 40_000).Select(i => i % 2.0)]);

        var page = SweepReport.Render(sweep with
        {
            OutOfFold = [.. Enumerable.Range(0, 100_000).Select(i => sweep.OutOfFold[i % sweep.OutOfFold.Count])],
            Diagnostics = sweep.Diagnostics! with { Observed = speckled },
            Notices = [.. Enumerable.Repeat(new string('x', 100_000), 100)],
        });

        Assert.InRange(Encoding.UTF8.GetByteCount(page), 0, FiveMegabytes);
        Assert.All(
            ["3,300 of 146,529", "512 of 729", "1,500 of 100,000", "50 of 100"],
            part => Assert.Contains($"Showing {part}", page));
    }

    [Fact]
    public void Any_small_sweep_in_any_unit_of_time_is_drawn_with_finite_numbers()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 24; trial++)
        {
            var sensors = Fleets.Sensors(random.Next(8, 30), random.Next(1, 4));
            var unit = Math.Pow(10, random.Next(-7, 11));
            var assets = sensors.Assets.Select(asset => asset with { Life = asset.Life * unit });
            var fleet = new Dataset(sensors.Rows, 1, assets) { FrameInterval = unit };
            var sweep = LocalSweep.Run(
                fleet,
                Sweeps.Tiny with
                {
                    RefineRounds = 0,
                    Distributions = [(LifeLaw)(trial % 6)],
                    Metric = (Metric)(trial / 6),
                    Fit = new() { Protocol = (Protocol)random.Next(2) },
                },
                TestContext.Current.CancellationToken);

            Assert.DoesNotMatch(@"\bNaN\b|Infinity", SweepReport.Render(sweep) + Pages.Fleet(sweep.Model, fleet));
        }
    }

    private static string WithPredictions(Func<ScoredPrediction, ScoredPrediction> change)
    {
        var sweep = Sweeps.Of("images");
        return Pages.Words(
            SweepReport.Render(sweep with { OutOfFold = [.. sweep.OutOfFold.Select(change)], Risks = null }));
    }
}
