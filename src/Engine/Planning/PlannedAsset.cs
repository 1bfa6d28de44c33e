using GridCV.Engine.Planning;

namespace GridCV.Engine;

/// <summary>What a plan says of one asset.</summary>
public sealed class PlannedAsset
{
    internal PlannedAsset(Decision decision, Planner planner)
    {
        var (now, visit, saving) = decision;
        var (training, choice, _) = planner[now.Asset];
        Prediction = now;
        Basis = choice.Basis;
        ReplaceNow = visit == 0;
        ReplaceBy = visit is { } count ? Math.Round(now.Age + planner.Visits.ReplacementAfter(count), 9) : null;
        Saving = saving;
        IsMovedForCrew = visit != decision.BestVisit;

        var curve = Basis == PlanBasis.Forecast ? now.Curve : training.AgeLaw.CurveAt(now.Age);
        Risk = curve.Probability(now.Age + planner.Visits.ReplacementAfter(1));
    }

    /// <summary>Its forecast at present, with its name, its age and its flags.</summary>
    public Prediction Prediction { get; }

    /// <summary>What the decision goes by.</summary>
    public PlanBasis Basis { get; }

    /// <summary>Whether to replace it at this visit, or with a lead time, to order that now.</summary>
    public bool ReplaceNow { get; }

    /// <summary>
    /// The age by which to replace it, if no later reading says otherwise. Null if no replacement pays.
    /// </summary>
    public double? ReplaceBy { get; }

    /// <summary>The chance that it fails before a replacement that is decided at the next visit.</summary>
    public double Risk { get; }

    /// <summary>What waiting would cost, and so what replacing now saves. It is negative when waiting pays.</summary>
    public double Saving { get; }

    /// <summary>Whether the crew's limit has moved it to an earlier or a later visit.</summary>
    public bool IsMovedForCrew { get; }
}
