using GridCV.Engine.Options;

namespace GridCV.Engine.Blending;

/// <summary>Names a possible member of a blend.</summary>
/// <param name="Head">Its head's name.</param>
/// <param name="Place">Its place among that head's members, from 0 for the best.</param>
/// <param name="Kind">For a landmark regression, which kind of factors it takes, from 0 for the winner's.</param>
internal readonly record struct MemberKey(string Head, int Place = 0, int Kind = 0);

/// <summary>
/// A forecast that was made while its asset was held out, at an age that does not depend on its life.
/// </summary>
internal readonly record struct HeldOutLife(Asset Asset, double TimeLeft);

/// <summary>Chooses the members of a blend, their weights and its calibration from held-out forecasts.</summary>
/// <param name="lives">The held-out lives.</param>
/// <param name="offered">The possible members, and how likely each found those lives. One is the age alone.</param>
/// <param name="horizon">The end of the near term.</param>
/// <param name="maxMembers">The most members in a blend.</param>
internal sealed class BlendFitter(
    IReadOnlyList<HeldOutLife> lives,
    IReadOnlyList<KeyValuePair<MemberKey, MemberLikelihoods>> offered,
    double horizon,
    int maxMembers)
{
    /// <summary>All the forecasts of an asset together count as this many independent ones.</summary>
    private const double EvidencePerAsset = 2;

    /// <summary>
    /// The near term is the time left within which this share of the forecasts of failures saw the failure.
    /// </summary>
    private const double NearShare = 0.08;

    /// <summary>
    /// A head whose members weigh less than this together keeps only its best, which saves time and space.
    /// </summary>
    private const double MinorWeight = 0.15;

    private static readonly MemberKey Age = new(HeadNames.Age);

    private readonly Dictionary<MemberKey, MemberLikelihoods> _members = offered.ToDictionary();

    /// <summary>The end of the near term, for some held-out lives.</summary>
    public static double NearTermOf(IEnumerable<HeldOutLife> all)
    {
        double[] timesLeft = [.. all.Where(life => life.Asset.Failed).Select(life => life.TimeLeft).Order()];
        return timesLeft.Length == 0 ? 1 : timesLeft[(int)(NearShare * timesLeft.Length)];
    }

    /// <summary>The members, in the order in which they were offered, and their rule.</summary>
    public (MemberKey[] Members, BlendRule Rule) Fit()
    {
        var members = Choose();
        var rule = RuleFor(members);
        var weights = members.Zip(rule.Weights.Zip(rule.NearTerm?.Weights ?? rule.Weights, Math.Max))
            .ToLookup(pair => pair.First.Head, pair => pair.Second);
        var kept = Array.FindAll(members, member => member.Place == 0 || weights[member.Head].Sum() >= MinorWeight);
        return (kept, kept.Length == members.Length ? rule : RuleFor(kept));
    }

    /// <summary>The best of each head come first, then the second best of each, and so on.</summary>
    private MemberKey[] Choose()
    {
        var ranked = offered.Where(member => member.Key != Age)
            .OrderBy(member => member.Key.Place).ThenBy(member => member.Value.Loss)
            .Select(member => member.Key).ToList();
        ranked.Insert(Math.Min(1, ranked.Count), Age);
        return [.. offered.Select(member => member.Key).Intersect(ranked.Take(maxMembers))];
    }

    private BlendRule RuleFor(MemberKey[] members)
    {
        // A landmark regression by itself is the plain model of its candidate, which has its own allowances.
        if (members is [{ Head: HeadNames.Landmark or HeadNames.Age }])
        {
            return BlendRule.Single;
        }

        var (failures, evidence) = EvidenceWithin(double.PositiveInfinity);
        var weights = WeightsFor(members, member => member.Whole, evidence);
        if (failures == 0)
        {
            return new BlendRule(weights, null, Recalibration.None);
        }

        var nearWeights = WeightsFor(members, member => member.Near, EvidenceWithin(horizon).Evidence);
        var near = MemberLikelihoods.Mean(members.Select(key => _members[key]).Zip(nearWeights));
        var far = MemberLikelihoods.Mean(members.Select(key => _members[key]).Zip(weights));

        // The blend has the near weights' hazard up to the horizon, and the others' after it.
        double Survival(int i, double timeLeft, Func<MemberLikelihoods, double[]> chances) => timeLeft <= horizon
            ? chances(near)[i]
            : near.AtHorizon[i] * chances(far)[i] / Math.Max(far.AtHorizon[i], 1e-300);
        double[] atLife = [.. lives.Select((life, i) => Survival(i, life.TimeLeft, member => member.AtLife))];
        var recalibration =
            Recalibration.Fit(atLife.Zip(lives, (chance, life) => (chance, life.Asset.Failed)), evidence, failures);
        var ends = NearTermCalibration.Ends;
        double HazardBy(int i, int end) =>
            end < 0 ? 0 : recalibration.HazardOf(Survival(i, horizon * ends[end], member => member.AtEnds[end]));
        var calibration = ends.Select((end, span) => CalibrationOf(
            span == 0 ? 0 : horizon * ends[span - 1],
            horizon * end,
            i => (HazardBy(i, span - 1), HazardBy(i, span), recalibration.HazardOf(atLife[i]))));
        return new BlendRule(weights, new(horizon, nearWeights) { Calibration = [.. calibration] }, recalibration);
    }

    /// <summary>The calibration of one span of the time left, from the lives that reached it.</summary>
    /// <param name="from">The start of the span.</param>
    /// <param name="to">Its end.</param>
    /// <param name="hazardsOf">Gives a forecast's cumulative hazard at those two, and at the end of the life.</param>
    private NearTermCalibration CalibrationOf(double from, double to, Func<int, (double, double, double)> hazardsOf)
    {
        var outcomes = lives.Index().Where(one => one.Item.TimeLeft > from).Select(one =>
        {
            var (start, end, atLife) = hazardsOf(one.Index);
            var endsWithin = one.Item.TimeLeft <= to;
            var failed = endsWithin && one.Item.Asset.Failed;
            return new NearTermOutcome(end - start, (endsWithin && !failed ? atLife : end) - start, failed);
        });
        return EvidenceWithin(to, from).Evidence is > 0 and var evidence
            ? NearTermCalibration.Fit([.. outcomes], evidence)
            : new NearTermCalibration(0, 0);
    }

    /// <summary>The assets that failed within a time of a forecast, and what each forecast then counts for.</summary>
    private (int Failures, double Evidence) EvidenceWithin(double time, double after = double.NegativeInfinity)
    {
        var failed = lives.Where(life => life.Asset.Failed && life.TimeLeft > after && life.TimeLeft <= time).ToList();
        var failures = failed.DistinctBy(life => life.Asset.Name).Count();
        return (failures, failures == 0 ? 0 : Math.Min(1, EvidencePerAsset * failures / failed.Count));
    }

    /// <summary>
    /// The landmark regressions of one kind share a weight equally, since weights of their own would mostly fit noise.
    /// </summary>
    private double[] WeightsFor(
        MemberKey[] members, Func<MemberLikelihoods, double[]> likelihoodsOf, double evidence)
    {
        var parts = members.Index()
            .GroupBy(member => member.Item.Head == HeadNames.Landmark ? member.Item with { Place = 0 } : member.Item)
            .ToList();
        var likelihoods = parts.Select(part => likelihoodsOf(
            MemberLikelihoods.Mean(part.Select(member => (_members[member.Item], 1.0 / part.Count())))))
            .ToList();
        var fromAge = parts.FindIndex(part => part.Key == Age);
        var weights = Stacking.Weights(likelihoods, evidence);
        weights = fromAge < 0 ? weights : Stacking.TowardsBaseline(weights, fromAge, likelihoods, evidence);
        return [.. parts.SelectMany((part, i) => part.Select(_ => weights[i] / part.Count()))];
    }
}
