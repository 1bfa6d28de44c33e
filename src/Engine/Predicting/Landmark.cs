using GridCV.Engine.Laws;
using GridCV.Engine.Numerics;
using GridCV.Engine.Regression;

namespace GridCV.Engine.Predicting;

/// <summary>How much a landmark regression had to learn from.</summary>
/// <param name="Assets">The members of its cohort.</param>
/// <param name="Failures">Those that failed.</param>
/// <param name="Parameters">The effective parameters of its ridge.</param>
/// <param name="UsualLeverage">The mean leverage of a member that is left out.</param>
/// <param name="HighestLeverage">The highest, odd members aside.</param>
internal readonly record struct LandmarkSize(
    int Assets, int Failures, double Parameters, double UsualLeverage, double HighestLeverage);

/// <summary>The lowest and the highest response of a cohort, and how far its cores reach.</summary>
internal readonly record struct LandmarkRange(double Lowest, double Highest, Novelty Novelty);

/// <summary>A fitted <see cref="LandmarkRegression"/>. It never changes, so a model may keep it.</summary>
internal sealed record Landmark(
    LifeLaw Law,
    TermScaling Scaling,
    RidgePredictor Ridge,
    double IndexMean,
    double IndexSpread,
    IndexFit Fit,
    LandmarkSize Size,
    LandmarkRange Range)
{
    /// <summary>
    /// The penalty, and before it the candidate, were chosen as the best of many on the same few assets. The variance
    /// is raised by this over their number, which is what repeated draws of 10 to 80 training engines need.
    /// </summary>
    private const double ChoiceAllowance = 10;

    /// <summary>The doubts that hold for every asset of this age.</summary>
    public Warnings Flags { get; init; }

    /// <summary>The forecast for the asset whose core is at a place.</summary>
    public Forecast Predict(LaneBuffer cores, int place, double age)
    {
        using var scope = Scratch.Open();
        var terms = Scratch.Doubles(Scaling.Width);
        Scaling.TermsOf(cores, place, terms);
        var distance = Range.Novelty.Of(terms);
        var (response, leverage) = Ridge.Predict(terms);
        var (location, scale) = Fit.Law.At(Fit.Law.Slope == 0 ? 0 : (response - IndexMean) / IndexSpread);
        var novelty = Math.Max(distance, Math.Sqrt(leverage / Math.Max(1, Size.HighestLeverage)) / Novelty.Margin);

        // The scale was fitted to leave-one-out errors, so it already allows for the usual leverage.
        var excess = Math.Sqrt(Math.Max(1, (1 + leverage) / (1 + Size.UsualLeverage)));
        var flags = Flags | (Fit.Converged ? Warnings.None : Warnings.Unconverged);
        if (novelty > 1)
        {
            (location, scale) = Restrained(location, scale, scale * Math.Max(excess, Novelty.Margin * novelty));
            excess = 1;
            flags |= Warnings.Unlike;
        }

        var allowance = new SampleAllowance(
            excess * Math.Sqrt(1 + (ChoiceAllowance / Size.Assets)),
            Size.Assets - Size.Parameters - 1,
            Size.Failures - Size.Parameters - 1);
        return new Forecast(new LifeDistribution(Law, location, scale) { Age = age }, flags, allowance);
    }

    /// <summary>
    /// Far outside the training cores a linear rule means little. The law widens, and its location stays within what
    /// the cohort could give.
    /// </summary>
    private (double Location, double Scale) Restrained(double location, double scale, double widened)
    {
        var range = Range.Highest - Range.Lowest;
        var longest = Size.Failures < Size.Assets ? Math.Max(Range.Highest, Fit.Law.At(0).Location) : Range.Highest;
        var held = Math.Clamp(location, Range.Lowest - range, longest);
        return (held, Math.Min(Math.Max(widened, Math.Abs(location - held)), Math.Max(range, 2 * scale)));
    }
}
