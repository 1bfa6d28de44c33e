using GridCV.Engine;

namespace GridCV.Reports.FleetPage;

/// <summary>An asset in service, with its place by urgency, from 1, and the interval of its life.</summary>
internal sealed record FleetAsset(int Place, IReadOnlyList<Prediction> History, double Lower, double Upper)
{
    public Prediction Now => History[^1];

    public double MinRemaining => Lower - Now.Age;

    public double MaxRemaining => Upper - Now.Age;

    public static FleetAsset Of(int place, IReadOnlyList<Prediction> history, double level)
    {
        var (lower, upper) = history[^1].Interval(level);
        return new(place, history, lower, upper);
    }
}
