using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;
using GridCV.Engine.Regression;

namespace GridCV.Engine.Predicting;

/// <summary>
/// Landmarking: at each age that is asked for, a regression on the training assets that outlived that age, with their
/// streams cut there.
/// </summary>
internal sealed class LandmarkHead : ICoreHead
{
    public static LandmarkHead Instance { get; } = new();

    public Forecast[] Predict(CoreTraining training, QueryCores queries, LaneBuffer cores)
    {
        using var outer = Scratch.Open();

        // The solver keeps running sums, so the ages are taken in rising order.
        var solver = new CoreSolver(training.Streams, training.Basis);
        var features = training.Features;
        var forecasts = new Forecast[queries.Queries.Length];
        foreach (var (frame, indexes) in queries.ByFrame)
        {
            using var scope = Scratch.Open();
            var age = training.Timeline.TimeOf(frame);
            var cohort = new Cohort(training.Streams.Layout, training.Lives, training.Law, frame, age);
            var cohortCores = Scratch.Take(cohort.Batches.Length * features);
            for (var i = 0; i < cohort.Batches.Length; i++)
            {
                solver.Solve(cohort.Batches[i], frame, cohortCores.Part(i, features));
            }

            var design = Design.Of(cohortCores, features, cohort.Members, training.Degree);
            var regression = new LandmarkRegression(design, cohort, training.Law);
            var terms = Scratch.Doubles(design.Width);
            var isOlder = cohort.IncludesShorterLived || frame > training.Basis.Time.Size;
            foreach (var index in indexes)
            {
                design.TermsOf(cores, index, terms);
                var (distribution, flags) = regression.Predict(terms);
                flags |= queries.Queries[index].Flags | (isOlder ? Warnings.Older : Warnings.None);
                forecasts[index] = new Forecast(distribution with { AliveAt = age }, flags);
            }
        }

        return forecasts;
    }
}
