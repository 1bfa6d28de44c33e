using GridCV.Engine.Data;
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

    /// <summary>Fits the regression at one frame number.</summary>
    /// <param name="training">What to learn from.</param>
    /// <param name="solver">A solver of the training streams that has not been past this frame.</param>
    /// <param name="frame">The frame number.</param>
    /// <param name="isApproximate">See <see cref="QueryCores.IsApproximate"/>.</param>
    public static Landmark Fit(CoreTraining training, CoreSolver solver, int frame, bool isApproximate = false)
    {
        using var scope = Scratch.Open();
        var features = training.Features;
        var age = training.Timeline.TimeOf(frame);
        var cohort = new Cohort(training.Streams.Layout, training.Lives, training.Law, frame, age);
        var cores = Scratch.Zeros(cohort.Batches.Length * features);
        for (var i = 0; cohort.IsWatched && i < cohort.Batches.Length; i++)
        {
            solver.Solve(cohort.Batches[i], frame, cores.Part(i, features));
        }

        var design = Design.Of(cores, features, cohort.Sample.Members, training.Degree);
        var isOlder = cohort.IncludesShorterLived || frame > training.Basis.Time.Size;
        return LandmarkRegression.Fit(design, cohort, training.Law, isApproximate) with
        {
            Flags = (isOlder ? Warnings.Older : Warnings.None) | (cohort.IsWatched ? Warnings.None : Warnings.Younger),
        };
    }

    /// <summary>One forecast for each query, given the regression at each frame number.</summary>
    public static Forecast[] Predict(QueryCores queries, LaneBuffer cores, Timeline timeline, Func<int, Landmark> at)
    {
        var forecasts = new Forecast[queries.Queries.Length];
        foreach (var (frame, indexes) in queries.ByFrame)
        {
            var landmark = at(frame);
            foreach (var index in indexes)
            {
                var forecast = landmark.Predict(cores, index, timeline.TimeOf(frame));
                forecasts[index] = forecast with { Flags = forecast.Flags | queries.Queries[index].Flags };
            }
        }

        return forecasts;
    }

    public Forecast[] Predict(CoreTraining training, QueryCores queries, LaneBuffer cores)
    {
        // The ages come in rising order, so one solver carries its sums from each to the next.
        using var scope = Scratch.Open();
        var solver = new CoreSolver(training.Streams, training.Basis);
        return Predict(queries, cores, training.Timeline, frame => Fit(training, solver, frame, queries.IsApproximate));
    }
}
