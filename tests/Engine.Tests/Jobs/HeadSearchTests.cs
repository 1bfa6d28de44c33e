using System.Text.Json;
using GridCV.Engine.Cells;
using GridCV.Engine.Jobs;
using GridCV.Engine.Scoring;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Tests;

public sealed class HeadSearchTests
{
    private static readonly Dataset Fleet = WearingFleet.Of(60, seed: 1);

    private static readonly SweepOptions OwnHead = WearingFleet.Grid with { Heads = [], CustomHeads = ["guess"] };

    static HeadSearchTests() => HeadRegistry.Add(new Guess("guess"));

    [Fact]
    public void Every_value_of_every_setting_is_tried_once_or_more_and_no_candidate_twice_even_on_three_channels()
    {
        foreach (var space in SearchSpace.Of(new SweepOptions(), signals: 3))
        {
            var sample = space.Sample(factors: 3).ToList();
            Assert.Distinct(sample);
            Assert.Equal(
                (0, string.Join(' ', space.Settings.Select(setting => setting.Values[0]))),
                (sample[0].Factors, string.Join(' ', sample[0].Head.Values().Values)));
            Assert.Equal([0, 1, 2], sample.Select(point => point.Factors).Distinct().Order());
            Assert.All(space.Settings, setting => Assert.Equal(
                setting.Values.Order(), sample.Select(point => point.Head.Values()[setting.Name]).Distinct().Order()));
            Assert.All(sample, point => Assert.InRange(point.Head.Values()["signals"], 1, 3));
        }
    }

    [Fact]
    public void Every_combination_of_tuned_values_is_tried_on_the_same_other_settings()
    {
        var options =
            new SweepOptions { Tune = [new("network", "noise", [0, 0.2, 0.4]), new("network", "steps", [50, 70])] };
        var tried =
            SearchSpace.Of(options)[0].Sample(factors: 2).Select(point => (point.Factors, Values: point.Head.Values()));

        Assert.All(
            tried.GroupBy(one => (one.Factors, one.Values["signals"], one.Values["recent"], one.Values["uneven"])),
            others => Assert.Equal(
                [(0, 50), (0, 70), (0.2, 50), (0.2, 70), (0.4, 50), (0.4, 70)],
                others.Select(one => (one.Values["noise"], one.Values["steps"])).Order()));
    }

    [Theory]
    [InlineData("netwrok", "noise", 0.1, "network, forest")]
    [InlineData("network", "nois", 0.1, "signals, steps, noise")]
    [InlineData("network", "noise", -1, "from 0 up to 10")]
    [InlineData("forest", "leafRows", 2.5, "whole numbers")]
    public void A_wrong_tuning_is_refused_with_what_would_be_right(
        string head, string setting, double value, string right)
    {
        var job = new Job(WearingFleet.Grid with { Tune = [new(head, setting, [value])] });
        Assert.Contains(right, Assert.Throws<InputException>(() => JobPlan.Create(Fleet, job)).Message);
    }

    [Fact]
    public void The_heads_are_halved_the_grid_keeps_its_folds_and_each_member_is_a_candidate()
    {
        var result = Fleets.Sweep(Fleet, WearingFleet.Grid with { Folds = 5, Alphas = [0.5, 1] });
        static int Folds(CandidateScore row) => row.FoldScores.Count(score => score is not null);

        Assert.All(result.Candidates, row => Assert.Equal(5, Folds(row)));
        Assert.Equal([2, 3, 5], result.HeadCandidates.Select(Folds).Distinct().Order());
        Assert.All(result.HeadCandidates, row => Assert.Equal(Folds(row) < 5, row.Dropped));
        Assert.InRange(result.HeadCandidates.Count(row => !row.Dropped), 5, result.HeadCandidates.Count / 2);
        Assert.All(result.Blend, member => Assert.Single(result.Candidates.Concat(result.HeadCandidates), row =>
            row.Head == member.Name && row.Score is not null && row.Candidate == (member.Candidate ?? row.Candidate)
            && HeadChoice.TextOf(row.Settings) == HeadChoice.TextOf(member.Settings)));

        int[] ranks =
            [.. result.Candidates.Concat(result.HeadCandidates).Select(row => row.Rank).OfType<int>().Order()];
        Assert.Equal(Enumerable.Range(1, ranks.Length), ranks);
    }

    [Fact]
    public void The_best_of_hundreds_of_guesses_earns_no_weight_and_shows_no_skill()
    {
        // Each guess is the age alone times a factor that a hash of the features draws, so some fit the lives by luck.
        var noise = new Random(1);
        var fleet = Fleet.Map((asset, _, _, _) => Math.Sin(100 * asset.Life!.Value) + (1e-6 * noise.Normal()));
        var tune = new Tuning("guess", "seed", [.. Enumerable.Range(0, 300).Select(seed => (double)seed)]);
        var result = Fleets.Sweep(fleet, OwnHead with { Tune = [tune], Folds = 4, Fit = new() { Whiten = false } });

        Assert.Equal(301, result.HeadCandidates.Count(row => row.Failure is null));
        Assert.InRange(LikelihoodGain.OverAgeAlone(result.Risks!)!.Value.PerFailure, -0.1, 0.01);
        Assert.InRange(result.Blend[^1].Weight, 0.6, 1);
    }

    [Fact]
    public void A_setting_that_cannot_be_fitted_loses_and_a_head_with_no_other_is_left_out_with_a_note()
    {
        var some = Fleets.Sweep(Fleet, OwnHead with { Tune = [new("guess", "seed", [-1, 1])] });
        var none = Fleets.Sweep(Fleet, OwnHead with { Tune = [new("guess", "seed", [-1])] });

        Assert.Equal(
            (HeadKind.Custom, "guess", 1), (some.Blend[0].Head, some.Blend[0].Name, some.Blend[0].Settings["seed"]));
        Assert.Contains(some.HeadCandidates, row => row.Failure == "Fold 1: No such seed.");
        Assert.Equal(HeadKind.Age, Assert.Single(none.Blend).Head);
        Assert.Contains("Left out the guess head. Fold 1: No such seed.", none.Notices);
    }

    [Fact]
    public void A_head_that_this_process_lacks_stops_a_cell_and_is_never_its_result()
    {
        using var runner = new CellRunner(Fleet, new Job(WearingFleet.Grid), new WorkCache());
        var cell = JobPlan.Create(Fleet, new Job(WearingFleet.Grid)).Cells[0]
            with
        { Head = new("absent"), KeepsForecasts = true };

        Assert.Matches("absent.*--plugin", Assert.Throws<InputException>(() => runner.Run(cell, Fleets.Token)).Message);
    }

    [Fact]
    public void Another_build_of_a_head_reuses_every_cell_but_that_heads_own()
    {
        var job = new Job(OwnHead);
        var rebuilt = job with { HeadBuilds = "another" };
        var cell = JobPlan.Create(Fleet, job).Cells[0];
        Guid Key(Job own, string head) => new CellKeys(Fleet, own).KeyOf(cell with { Head = new(head) });

        Assert.NotEqual(job.IdFor("data"), rebuilt.IdFor("data"));
        Assert.Equal(rebuilt.IdFor("data"), Job.FromJson(rebuilt.ToJson()).IdFor("data"));
        Assert.Equal(Key(job, "forest"), Key(rebuilt, "forest"));
        Assert.NotEqual(Key(job, "guess"), Key(rebuilt, "guess"));
    }

    [Theory]
    [InlineData("network")]
    [InlineData("age")]
    [InlineData("Two Words")]
    [InlineData("")]
    public void A_head_needs_a_plain_name_of_its_own(string name) =>
        Assert.Throws<InputException>(() => HeadRegistry.Add(new Guess(name)));

    /// <summary>The hazard of rows of about the same age, times a factor that means nothing.</summary>
    private sealed class Guess(string name) : IHead
    {
        private const int Ages = 8;

        public string Name => name;

        public IReadOnlyList<HeadSetting> SearchSpace => [new("seed", [0, 1])];

        public IHeadModel Fit(
            HeadTraining training, IReadOnlyDictionary<string, double> settings, CancellationToken cancellationToken)
        {
            var edges = training.Edges.ToArray();
            var rows = Enumerable.Range(
                0, training.Count).ToLookup(row => AgeOf(training.Row(row)), row => training.TimeLeft[row]);
            double Hazard(int age, int k) => (rows[age].Count(left => left > edges[k] && left <= edges[k + 1]) + 0.1)
                / (rows[age].Sum(left => Math.Clamp((left - edges[k]) / (edges[k + 1] - edges[k]), 0, 1)) + 0.2);
            return settings["seed"] < 0
                ? throw new FitException("No such seed.")
                : new Fitted(
                    settings["seed"],
                    training.ColumnsWhere(
                        feature => feature is { Source: FeatureSource.Channel, Kind: FeatureKind.Start })[0],
                    [.. Enumerable.Range(0, Ages)
                        .Select(age => edges.Skip(1).Select((_, k) => Hazard(age, k)).ToArray())]);
        }

        public IHeadModel Load(JsonElement data, int features, int intervals) => data.Deserialize<Fitted>()!;

        private static int AgeOf(ReadOnlySpan<float> row) => Math.Min(Ages - 1, (int)(6 * row[0]));

        private sealed record Fitted(double Seed, int Column, double[][] Hazards) : IHeadModel
        {
            public void CumulativeHazards(ReadOnlySpan<float> features, Span<double> atEdges)
            {
                var factor = Math.Exp(0.4 * Math.Sin(((30 + Seed) * 7 * features[Column]) + Seed));
                for (var k = 0; k < atEdges.Length; k++)
                {
                    atEdges[k] = (k == 0 ? 0 : atEdges[k - 1]) + (factor * Hazards[AgeOf(features)][k]);
                }
            }

            public JsonElement Save() => JsonSerializer.SerializeToElement(this);
        }
    }
}
