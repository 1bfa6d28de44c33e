using GridCV.Engine.Numerics;

namespace GridCV.Engine.Regression;

/// <summary>The response is Intercept + Slopes . core, plus Scale times a standard variate.</summary>
internal sealed record LinearModel(double Intercept, double[] Slopes, double Scale)
{
    /// <summary>
    /// The regression that begins a supervised fit. It is only a step downhill, so it need not converge; sigma is kept
    /// from vanishing when the features can match every failure.
    /// </summary>
    public static LinearModel Fit(LaneBuffer cores, int features, TrainingLives lives, LifeLaw law)
    {
        using var scope = Scratch.Open();
        var design = Design.Of(cores, features, lives.Present.Span, degree: 1);
        var coefficients = Scratch.Doubles(design.Width);
        var responses = lives.Responses(law).Values;
        var range = responses[lives.LongestFirst[0]] - responses[lives.LongestFirst[^1]];
        var fit = MaximumLikelihood.Fit(design, lives, law, 1e-6 * range, coefficients);
        var slopes = new double[features];
        return new LinearModel(design.Unstandardize(coefficients, slopes), slopes, fit.Scale);
    }
}
