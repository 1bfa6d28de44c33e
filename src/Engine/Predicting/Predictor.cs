namespace GridCV.Engine;

/// <summary>A predicted life, and the reasons for doubting it.</summary>
internal readonly record struct Forecast(LifeDistribution Distribution, Warnings Flags);

/// <summary>Turns the cores of queries into life distributions. The cross-validation and the model use this same code.</summary>
/// <param name="Training">The training streams, projected.</param>
/// <param name="Basis">The fitted basis.</param>
/// <param name="Lives">The training lives.</param>
/// <param name="Law">The law of life.</param>
/// <param name="Options">The protocol and the degree.</param>
/// <param name="Timeline">The times of the frames.</param>
internal sealed record Predictor(
    Projection Training, Basis Basis, TrainingLives Lives, LifeLaw Law, FitOptions Options, Timeline Timeline)
{
    /// <summary>The cores of the whole training streams, when the fit has them at hand.</summary>
    public LaneBuffer? WholeCores { get; init; }

    private int Features => Training.Ranks.Features;

    /// <summary>
    /// One forecast for each query. Those of the live protocol are conditioned on the asset's age; the paper's are not.
    /// </summary>
    public Forecast[] Predict(QueryCores queries, LaneBuffer cores)
    {
        using var scope = Scratch.Open();
        return Options.Protocol == Protocol.Paper ? FromWholeStreams(queries.Queries, cores) : FromLandmarks(queries, cores);
    }

    private Forecast[] FromWholeStreams(Query[] queries, LaneBuffer cores)
    {
        var design =
            Design.Of(WholeCores ?? CoreSolver.CoresOf(Training, Basis), Features, Lives.Present.Span, Options.Degree);
        var coefficients = Scratch.Doubles(design.Width);
        var terms = Scratch.Doubles(design.Width);
        var fit = MaximumLikelihood.Fit(design, Lives, Law, minScale: 0, coefficients);
        if (!fit.Converged)
        {
            throw new FitException(
                $"The regression did not converge: {Lives.Failures} failures do not determine "
                + $"its {design.Width} coefficients and its scale.");
        }

        var novelty = new Novelty(design);
        var forecasts = new Forecast[queries.Length];
        for (var i = 0; i < queries.Length; i++)
        {
            design.TermsOf(cores, i, terms);
            var flags = (queries[i].Frame > Basis.Time.Size ? Warnings.Older : Warnings.None)
                | (novelty.Of(terms) > 1 ? Warnings.Unlike : Warnings.None);
            forecasts[i] =
                new Forecast(new LifeDistribution(Law, Vectors.Dot(terms, coefficients), fit.Scale), queries[i].Flags | flags);
        }

        return forecasts;
    }

    private Forecast[] FromLandmarks(QueryCores queries, LaneBuffer queryCores)
    {
        var solver = new CoreSolver(Training, Basis);
        var forecasts = new Forecast[queries.Queries.Length];
        for (var next = 0; next < forecasts.Length;)
        {
            using var scope = Scratch.Open();
            var frame = queries.Queries[queries.YoungestFirst[next]].Frame;
            var cohort = new Cohort(Training.Layout, Lives, Law, frame, Timeline.TimeOf(frame));
            var cores = Scratch.Take(cohort.Batches.Length * Features);
            for (var i = 0; i < cohort.Batches.Length; i++)
            {
                solver.Solve(cohort.Batches[i], frame, cores.Part(i, Features));
            }

            var design = Design.Of(cores, Features, cohort.Members, Options.Degree);
            var regression = new LandmarkRegression(design, cohort, Law);
            var terms = Scratch.Doubles(design.Width);
            var older = cohort.IncludesShorterLived || frame > Basis.Time.Size ? Warnings.Older : Warnings.None;
            for (; next < forecasts.Length && queries.Queries[queries.YoungestFirst[next]].Frame == frame; next++)
            {
                var index = queries.YoungestFirst[next];
                design.TermsOf(queryCores, index, terms);
                var (distribution, flags) = regression.Predict(terms);
                forecasts[index] = new Forecast(
                    distribution with { AliveAt = Timeline.TimeOf(frame) }, flags | older | queries.Queries[index].Flags);
            }
        }

        return forecasts;
    }
}
