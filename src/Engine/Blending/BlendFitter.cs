using GridCV.Engine.Laws;

namespace GridCV.Engine.Blending;

/// <summary>
/// A head's setting and, for the landmark regression, the candidate's place among the best of the grid.
/// </summary>
internal readonly record struct MemberKey(HeadSetting Setting, int Place = 0);

/// <summary>
/// A forecast that was made while its asset was held out, at an age that does not depend on its life.
/// </summary>
internal readonly record struct HeldOutLife(Asset Asset, double TimeLeft);

/// <summary>The chosen members, the best landmark regression first, with their held-out scores.</summary>
internal sealed record BlendRecipe(MemberKey[] Members, double[] Scores, BlendRule Rule);

/// <summary>Chooses the members of a blend, their weights and its calibration from held-out forecasts.</summary>
internal sealed class BlendFitter
{
    /// <summary>All the forecasts of an asset together count as this many independent ones.</summary>
    private const double EvidencePerAsset = 2;

    /// <summary>
    /// The near term is the time left within which this share of the forecasts of failures saw the failure.
    /// </summary>
    private const double NearShare = 0.08;

    private const double MinorWeight = 0.15;

    private readonly IReadOnlyList<HeldOutLife> _lives;
    private readonly int _maxMembers;
    private readonly double _horizon;
    private readonly Dictionary<MemberKey, MemberLikelihoods> _members;

    /// <param name="lives">The held-out lives.</param>
    /// <param name="curves">Each member's forecast of each. The age alone must be among the members.</param>
    /// <param name="maxMembers">The most members in a blend.</param>
    public BlendFitter(
        IReadOnlyList<HeldOutLife> lives,
        IReadOnlyDictionary<MemberKey, IEnumerable<TabulatedCurve>> curves,
        int maxMembers)
    {
        _lives = lives;
        _maxMembers = maxMembers;
        double[] timesLeft = [.. lives.Where(life => life.Asset.Failed).Select(life => life.TimeLeft).Order()];
        _horizon = timesLeft.Length == 0 ? 1 : timesLeft[(int)(NearShare * timesLeft.Length)];
        var fromAge = MemberLikelihoods.Of(curves[new MemberKey(HeadSetting.Age)], lives, _horizon, fromAge: null);
        _members = curves.ToDictionary(
            member => member.Key, member => MemberLikelihoods.Of(member.Value, lives, _horizon, fromAge));
    }

    /// <summary>Chooses the members, their weights and the calibration from all the lives.</summary>
    public BlendRecipe Fit()
    {
        var scores = _members.ToDictionary(member => member.Key, member => ScoreOf(member.Value.Whole));
        var members = Choose(scores);
        var rule = RuleFor(members);

        // Each landmark member holds the training streams. When they add little, the best stands for them all.
        var weights = rule.Weights.Zip(rule.NearTerm?.Weights ?? rule.Weights, Math.Max);
        if (members.Any(member => member.Place > 0)
            && members.Zip(weights).Where(pair => pair.First.Setting == HeadSetting.Landmark).Sum(pair => pair.Second)
                < MinorWeight)
        {
            members = Array.FindAll(members, member => member.Place == 0);
            rule = RuleFor(members);
        }

        return new BlendRecipe(members, Array.ConvertAll(members, member => scores[member]), rule);
    }

    private static double ScoreOf(double[] likelihoods) => -likelihoods.Sum(Math.Log) / Math.Max(1, likelihoods.Length);

    /// <summary>The best of each head come first, then the second best of each, and so on.</summary>
    private MemberKey[] Choose(Dictionary<MemberKey, double> scores)
    {
        var ranked = scores.Keys.Where(key => key.Setting.Head != HeadKind.Age).GroupBy(key => key.Setting.Head)
            .SelectMany(head => BestOf([.. head.OrderBy(key => key.Place).ThenBy(key => scores[key])]).Index())
            .OrderBy(entry => entry.Index).ThenBy(entry => scores[entry.Item]).Select(entry => entry.Item).ToList();
        ranked.Insert(Math.Min(1, ranked.Count), new MemberKey(HeadSetting.Age));
        return [.. ranked.Take(_maxMembers).OrderBy(key => key.Setting.Head).ThenBy(key => key.Place)];
    }

    /// <summary>
    /// All landmark members join. A network or a forest gives its best setting, and another if that is the best in the
    /// near term.
    /// </summary>
    private IEnumerable<MemberKey> BestOf(MemberKey[] ranked) => ranked[0].Setting.UsesRows
        ? new[] { ranked[0], ranked.MinBy(key => ScoreOf(_members[key].Near)) }.Distinct()
        : ranked;

    private BlendRule RuleFor(MemberKey[] members)
    {
        // A landmark regression by itself is the plain model of its candidate, which has its own allowances.
        if (members is [{ Setting.UsesRows: false }])
        {
            return BlendRule.Single;
        }

        var (failures, evidence) = EvidenceWithin(double.PositiveInfinity);
        var weights = WeightsFor(members, member => member.Whole, evidence);
        if (failures == 0)
        {
            return new BlendRule(weights, null, Recalibration.None);
        }

        var nearWeights = WeightsFor(members, member => member.Near, EvidenceWithin(_horizon).Evidence);
        var near = MemberLikelihoods.Mean(members.Select(key => _members[key]).Zip(nearWeights));
        var far = MemberLikelihoods.Mean(members.Select(key => _members[key]).Zip(weights));
        var outcomes = _lives.Select(
            (life, i) => (near.AtHorizon[i] * far.AtLife[i] / Math.Max(far.AtHorizon[i], 1e-300), life.Asset.Failed));
        return new BlendRule(
            weights, new NearTermWeights(_horizon, nearWeights), Recalibration.Fit(outcomes, evidence, failures));
    }

    /// <summary>The assets that failed within a time of a forecast, and what each forecast then counts for.</summary>
    private (int Failures, double Evidence) EvidenceWithin(double time)
    {
        var failed = _lives.Where(life => life.Asset.Failed && life.TimeLeft <= time).ToList();
        var failures = failed.DistinctBy(life => life.Asset.Name).Count();
        return (failures, failures == 0 ? 0 : Math.Min(1, EvidencePerAsset * failures / failed.Count));
    }

    /// <summary>
    /// The landmark regressions share one weight equally, since weights of their own would mostly fit noise.
    /// </summary>
    private double[] WeightsFor(
        MemberKey[] members, Func<MemberLikelihoods, double[]> likelihoodsOf, double evidence)
    {
        var parts = members.Index().GroupBy(member => member.Item.Setting).ToList();
        var likelihoods = parts.Select(part => likelihoodsOf(
            MemberLikelihoods.Mean(part.Select(member => (_members[member.Item], 1.0 / part.Count())))))
            .ToList();
        var fromAge = parts.FindIndex(part => part.Key == HeadSetting.Age);
        var weights = Stacking.Weights(likelihoods, evidence);
        weights = fromAge < 0 ? weights : Stacking.TowardsBaseline(weights, fromAge, likelihoods, evidence);
        return [.. parts.SelectMany((part, i) => part.Select(_ => weights[i] / part.Count()))];
    }
}
