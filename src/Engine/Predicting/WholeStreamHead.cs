using System.Runtime.CompilerServices;
using GridCV.Engine.Fitting;
using GridCV.Engine.Laws;
using GridCV.Engine.Numerics;
using GridCV.Engine.Regression;

namespace GridCV.Engine.Predicting;

/// <summary>
/// The paper's head: one maximum-likelihood regression on the cores of whole streams. Its forecasts are not conditioned
/// on the asset's age.
/// </summary>
internal sealed class WholeStreamHead : ICoreHead
{
    public static WholeStreamHead Instance { get; } = new();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Forecast[] Predict(CoreTraining training, QueryCores queries, LaneBuffer cores)
    {
        using var scope = Scratch.Open();
        var lives = training.Lives;
        var trainingCores = training.WholeCores ?? CoreSolver.CoresOf(training.Streams, training.Basis);
        var design = Design.Of(trainingCores, training.Features, lives.Present.Span, training.Degree);
        var coefficients = Scratch.Doubles(design.Width);
        var terms = Scratch.Doubles(design.Width);
        var fit = MaximumLikelihood.Fit(design, lives, training.Law, minScale: 0, coefficients);
        if (!fit.Converged)
        {
            throw new FitException(
                $"The regression did not converge: {lives.Failures} failures do not determine "
                + $"its {design.Width} coefficients and its scale.");
        }

        var scaling = design.Scaling();
        var novelty = new Novelty(design);
        var forecasts = new Forecast[queries.Queries.Length];
        for (var i = 0; i < forecasts.Length; i++)
        {
            var query = queries.Queries[i];
            scaling.TermsOf(cores, i, terms);
            var flags = query.Flags
                | (query.Frame > training.Basis.Time.Size ? Warnings.Older : Warnings.None)
                | (novelty.Of(terms) > 1 ? Warnings.Unlike : Warnings.None);
            var location = Vectors.Dot(terms, coefficients);
            forecasts[i] = new Forecast(new LifeDistribution(training.Law, location, fit.Scale), flags);
        }

        return forecasts;
    }
}
