using GridCV.Cli.Output;
using GridCV.Engine.Models;
using GridCV.Reports.SweepPage;
using GridCV.Workflows;

namespace GridCV.Cli.Tests;

/// <summary>What a user is told about a fleet in which most assets are still running.</summary>
public sealed class CensoringTests
{
    private static readonly Lazy<SweepResult> Young = new(() => Sweep(DriftingFleet.On(day: 46, assets: 300)));

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void A_young_fleet_is_judged_by_its_risks_and_not_by_its_earliest_failures()
    {
        var assessment = ModelAssessment.Of(Young.Value);
        var summary = OutcomeText.Of(Young.Value, "run");

        Assert.Null(assessment.Errors);
        Assert.True(assessment.BeatsAgeAlone);
        Assert.DoesNotContain("median error", summary);
        Assert.Matches(@"Risk +within \d+: AUC (0\.9|1\.0)", summary);
        Assert.StartsWith("Failures within", new SweepSummary(Young.Value).Headline);
    }

    [Theory]
    [InlineData(46)]
    [InlineData(1000)]
    public void Sensors_that_are_noise_get_a_warning(int day) => Assert.Contains(
        "WARNING: The model does not clearly beat the age alone.",
        OutcomeText.Of(Sweep(DriftingFleet.On(day, assets: 150, drift: 0)), "run"));

    [Fact]
    public async Task Evaluating_as_in_service_gives_the_risks_that_predict_would_have_given()
    {
        var model = Young.Value.Model;
        var test = DriftingFleet.On(day: 1000, assets: 40, seed: 1);
        var result = await Workflow.EvaluateAsync(
            model, DataSource.FromDataset(test), new() { Every = 10, Within = [5] }, null, Token);

        var inService = model.History(test).Zip(test.Assets).SelectMany(pair => pair.First
            .Where(row => row.Age % 10 == 0 && row.Age < pair.Second.Life)
            .Select(row => (Chance: row.ChanceOfFailingWithin(5), Outcome: pair.Second.Life <= row.Age + 5 ? 1.0 : 0)))
            .ToList();
        var risk = Assert.Single(result.ToJson()["risk"]!.AsArray())!;
        Assert.Equal(inService.Count, (int)risk["forecasts"]!);
        Assert.Equal(inService.Average(row => row.Outcome), (double)risk["observed"]!, 1e-12);
        Assert.Equal(inService.Average(row => row.Chance), (double)risk["expected"]!, 1e-3);
        Assert.Equal(inService.Average(row => Math.Pow(row.Chance - row.Outcome, 2)), (double)risk["brier"]!, 1e-3);
        Assert.Contains("What an alarm would have done", await HtmlReport.Of(result).RenderAsync(Token));
    }

    [Fact]
    public void An_asset_is_seen_by_its_stream_unless_that_is_short_or_shared()
    {
        var trained = DriftingFleet.On(day: 70, assets: 30);
        var brief = trained.Assets[0].FirstFrames(1) with { Name = "brief", Life = 5, Failed = false };
        var model = Model.Fit(
            trained.With([.. trained.Assets.Skip(1), brief]), new(1, new(1, 1, 1), LifeLaw.Lognormal), null, Token);
        var later = DriftingFleet.On(day: 90, assets: 3).Assets;

        Assert.Equal(["renamed"], Seen(later[1] with { Name = "renamed" }));
        Assert.Equal(["m3"], Seen(later[2], later[2] with { Name = "twin" }));
        Assert.Equal(["brief"], Seen(later[0] with { Name = "brief" }));
        Assert.Empty(Seen(later[0]));

        IEnumerable<string> Seen(params Asset[] assets) => SeenAssets.In(trained.With(assets), model.State).Keys;
    }

    private static SweepResult Sweep(Dataset fleet) => LocalSweep.Run(fleet, DriftingFleet.Options, Token);
}
