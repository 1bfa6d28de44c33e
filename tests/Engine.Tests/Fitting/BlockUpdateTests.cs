using GridCV.Engine.Caching;
using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace GridCV.Engine.Tests;

public sealed class BlockUpdateTests
{
    public static TheoryData<Gaps, int, int, int> Shapes => new(
        from gaps in Enum.GetValues<Gaps>()
        from ranks in new Ranks[] { new(1, 1, 1), new(2, 3, 2), new(3, 1, 2), new(1, 5, 3) }
        select (gaps, ranks.P1, ranks.P2, ranks.P3));

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Each_block_update_equals_the_papers_proposition(Gaps gaps, int p1, int p2, int p3)
    {
        const double Alpha = 0.02;
        using var scope = Scratch.Open();
        var dataset = Fleets.Noisy(seed: p1 + p2, gaps, assets: 29, columns: 6);
        var fit = Begin(dataset, new Candidate(Alpha, new Ranks(p1, p2, p3), LifeLaw.Lognormal));
        var wholeFrames = gaps is Gaps.None or Gaps.Frames;
        void Compare(Action<PaperFit> proposition, Action block)
        {
            var paper = new PaperFit(dataset, fit);
            var before = paper.Streams;
            proposition(paper);
            block();
            Assert.True((paper.Streams - before).FrobeniusNorm() > 1e-3);
            Fleets.AssertClose(paper.Streams.Enumerate(), new PaperFit(dataset, fit).Streams.Enumerate(), 1e-6);
        }

        var images = fit.BeginImageUpdate();
        Compare(paper => paper.UpdateFactor(0, atOnce: wholeFrames), images.UpdateRows);
        Compare(paper => paper.UpdateFactor(1, atOnce: wholeFrames), images.UpdateColumns);
        Compare(paper => paper.UpdateFactor(2, atOnce: gaps == Gaps.None), fit.UpdateTime);

        var state = new PaperFit(dataset, fit);
        var y = Vector<double>.Build.DenseOfEnumerable(state.Assets.Select(asset => Math.Log(asset.Life!.Value)));
        var beta = state.Regress(y);
        fit.Supervision!.UpdateRegression(fit.Cores);
        Fleets.AssertClose(beta, [fit.Supervision.Intercept, .. fit.Supervision.Slopes], 1e-7);
        Compare(paper => paper.UpdateCores(Alpha, y, beta[0], beta.SubVector(1, beta.Count - 1)), fit.UpdateCores);

        state = new PaperFit(dataset, fit);
        var residuals = y - beta[0] - (state.S * beta.SubVector(1, beta.Count - 1));
        Fleets.AssertClose(
            [state.SquaredError + ((1 - Alpha) / Alpha * (residuals * residuals))], [fit.Objective], 1e-7);
        Assert.All(state.U, u => Assert.True(
            (u.TransposeAndMultiply(u) - Matrix<double>.Build.DenseIdentity(u.RowCount)).FrobeniusNorm() < 1e-12));
    }

    [Theory]
    [MemberData(nameof(Densities.LawsAndCensoring), MemberType = typeof(Densities))]
    public void The_objective_never_rises_and_sigma_does_not_collapse(LifeLaw law, double censored)
    {
        foreach (var (gaps, alpha) in
            from gaps in Enum.GetValues<Gaps>() from alpha in new[] { 0, 1e-4, 0.5, 1 } select (gaps, alpha))
        {
            using var scope = Scratch.Open();
            var dataset = Fleets.Noisy(seed: (int)law, gaps, assets: 45, censored: censored);
            var fit = Begin(dataset, new Candidate(alpha, new Ranks(2, 2, 2), law));
            var first = fit.Objective;
            var firstScale = fit.Supervision?.Scale;
            for (var iteration = 0; iteration < 25; iteration++)
            {
                var before = fit.Objective;
                fit.Iterate();
                Assert.True(
                    fit.Objective <= before * (1 + 1e-8),
                    $"{gaps}, alpha {alpha}, iteration {iteration}: {before} to {fit.Objective}");
                Assert.True(alpha == 1 || fit.Supervision!.Scale >= firstScale * 0.4999);
            }

            Assert.True(fit.Objective < 0.99 * first);
        }
    }

    [Fact]
    public void The_objective_never_rises_when_assets_have_fewer_frames_than_the_time_rank()
    {
        using var scope = Scratch.Open();
        var full = Fleets.Noisy(seed: 3, Gaps.Frames, assets: 40);
        var dataset =
            full.With(full.Assets.Select((asset, i) => i % 2 == 0 ? asset : asset.FirstFrames(1 + (i % 4 / 2))));
        var fit = Begin(dataset, new Candidate(0.01, new Ranks(2, 1, 3), LifeLaw.Lognormal));
        for (var iteration = 0; iteration < 40; iteration++)
        {
            var before = fit.Objective;
            fit.Iterate();
            Assert.True(fit.Objective <= before * (1 + 1e-7), $"Iteration {iteration}: {before} to {fit.Objective}");
        }

        var paper = new PaperFit(dataset, fit);
        var single = Array.FindIndex(paper.Assets, asset => asset.FrameCount == 1);
        var time = paper.U[2].Column(paper.Assets[single].LastFrame - 1);
        var core = Vector<double>.Build.Dense(3, k => fit.UnsupervisedCores.Part(single / 8, 6)[2 * k][single % 8]);

        // The minimum-norm core of a single frame points along that frame's row of U3.
        Assert.Equal(1, Math.Abs(core.Normalize(2) * time.Normalize(2)), 1e-8);
    }

    [Theory]
    [MemberData(nameof(Densities.LawsAndCensoring), MemberType = typeof(Densities))]
    public void The_cores_minimise_the_criterion_of_each_law(LifeLaw law, double censored)
    {
        const double Alpha = 0.6, Step = 1e-5;
        using var scope = Scratch.Open();
        var dataset = Fleets.Noisy(seed: 5, Gaps.Both, assets: 40, censored: censored);
        var fit = Begin(dataset, new Candidate(Alpha, new Ranks(2, 1, 2), law));
        fit.Iterate();

        var paper = new PaperFit(dataset, fit);
        var regression = fit.Supervision!;
        var beta = Vector<double>.Build.Dense(regression.Slopes);
        var gradient = paper.ErrorGradient();
        double Loss(Asset asset, double location) => censored == 0 && law is (LifeLaw.Normal or LifeLaw.Lognormal)
            ? Math.Pow(Densities.Response(law, asset) - location, 2)
            : Densities.Loss(law, asset, location, regression.Scale);
        foreach (var (m, asset) in paper.Assets.Index())
        {
            var location = regression.Intercept + (paper.S.Row(m) * beta);
            var slope = (Loss(asset, location + Step) - Loss(asset, location - Step)) / (2 * Step);
            Fleets.AssertClose(Alpha * gradient.Row(m), -(1 - Alpha) * slope * beta, 1e-6);
        }
    }

    [Fact]
    public void Alpha_zero_is_the_limit_of_small_alphas()
    {
        using var scope = Scratch.Open();
        var dataset = Fleets.Noisy(seed: 8, Gaps.Frames);
        double[] After(double alpha)
        {
            var fit = Begin(dataset, new Candidate(alpha, new Ranks(2, 2, 1), LifeLaw.Lognormal));
            fit.Iterate();
            return [fit.Objective, .. fit.Basis.Rows.Values];
        }

        Fleets.AssertClose(After(1e-12), After(0), 1e-6);
    }

    [Theory]
    [InlineData(Gaps.Frames, LifeLaw.Lognormal)]
    [InlineData(Gaps.Both, LifeLaw.Weibull)]
    public void An_iteration_allocates_nothing(Gaps gaps, LifeLaw law)
    {
        using var scope = Scratch.Open();
        var fit = Begin(Fleets.Noisy(seed: 1, gaps), new Candidate(0.5, new Ranks(2, 2, 2), law));
        fit.Iterate();

        var before = GC.GetAllocatedBytesForCurrentThread();
        fit.Iterate();
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private static BlockFit Begin(Dataset dataset, Candidate candidate)
    {
        var options = new FitOptions { Protocol = Protocol.Paper, Exact = true, Start = StartKind.Random };
        var training = new TrainingSet(
            dataset, dataset.Assets, options, TrainingSet.RankLimitOf(candidate.Ranks), BuildContext.Plain);
        var start = Start.Of(training, candidate.Ranks, candidate.Law, options, Fleets.Token);
        var fit = new BlockFit(training.Streams, start.Basis);
        fit.Supervise(training.Lives, candidate.Law, candidate.Alpha, start.Regression);
        return fit;
    }
}
