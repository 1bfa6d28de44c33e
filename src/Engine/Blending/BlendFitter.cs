using GridCV.Engine.Laws;

namespace GridCV.Engine.Blending;

/// <summary>
/// A head's setting and, for the landmark regression, the candidate's place among the best of the grid.
/// </summary>
internal readonly record struct MemberKey(HeadSetting Setting, int Place = 0);

/// <summary>
/// A forecast that was made while its asset was held out, at an age that does not depend on its life.
/// </summary>
internal readonly record struct HeldOutLife(Asset Asset, int Fold);

/// <summary>The chosen members, the best landmark regression first, with their held-out scores.</summary>
internal sealed record BlendRecipe(MemberKey[] Members, double[] Scores, BlendRule Rule);

/// <summary>Chooses the members of a blend, their weights and its calibration from held-out forecasts.</summary>
internal sealed class BlendFitter
{
    /// <summary>All the forecasts of an asset together count as this many independent ones.</summary>
    private const double EvidencePerAsset = 2;

    /// <summary>
    /// A member's likelihood is at least this share of the age alone's, so one wild forecast cannot rule it out.
    /// </summary>
    private const double Floor = 1e-3;

    private readonly IReadOnlyList<HeldOutLife> _lives;
    private readonly int _maxMembers;
    private readonly Dictionary<MemberKey, (double[] Likelihoods, double[] Survivals)> _members = [];

    /// <param name="lives">The outcomes.</param>
    /// <param name="curves">Each member's forecast of each outcome. The age alone must be among them.</param>
    /// <param name="maxMembers">The most members in a blend.</param>
    public BlendFitter(
        IReadOnlyList<HeldOutLife> lives, IReadOnlyDictionary<MemberKey, TabulatedCurve[]> curves, int maxMembers)
    {
        _lives = lives;
        _maxMembers = maxMembers;
        double[] Likelihoods(TabulatedCurve[] forecasts) => [.. forecasts.Zip(
            lives, (curve, life) => Math.Exp(curve.LogLikelihood(life.Asset.Life!.Value, life.Asset.Failed)))];
        var fromAge = Likelihoods(curves[new MemberKey(HeadSetting.Age)]);
        foreach (var (key, forecasts) in curves)
        {
            _members[key] = (
                [.. Likelihoods(forecasts).Zip(fromAge, (own, age) => Math.Max(own, Math.Max(Floor * age, 1e-100)))],
                [.. forecasts.Zip(lives, (curve, life) => Math.Exp(curve.LogSurvival(life.Asset.Life!.Value)))]);
        }
    }

    /// <summary>Fits the blend.</summary>
    /// <param name="withoutFold">A fold whose lives must play no part, so that the blend can be judged on them.</param>
    public BlendRecipe Fit(int? withoutFold = null)
    {
        int[] rows = [.. Enumerable.Range(0, _lives.Count).Where(row => _lives[row].Fold != withoutFold)];
        var scores = _members.ToDictionary(
            member => member.Key,
            member => -rows.Sum(row => Math.Log(member.Value.Likelihoods[row])) / Math.Max(1, rows.Length));
        var members = Choose(scores);
        return new BlendRecipe(members, Array.ConvertAll(members, member => scores[member]), RuleFor(members, rows));
    }

    /// <summary>How many of a head's members join the blend, unless the user allows fewer.</summary>
    private static int MembersOf(HeadKind head) => head switch
    {
        HeadKind.Landmark => int.MaxValue,
        HeadKind.Network => 2,
        _ => 1,
    };

    /// <summary>The best of each head come first, then the second best of each, and so on.</summary>
    private MemberKey[] Choose(Dictionary<MemberKey, double> scores)
    {
        var ranked = scores.Keys.Where(key => key.Setting.Head != HeadKind.Age).GroupBy(key => key.Setting.Head)
            .SelectMany(head => head.OrderBy(key => key.Place).ThenBy(key => scores[key]).ThenBy(key => key.Setting.Id)
                .Take(MembersOf(head.Key)).Index())
            .OrderBy(entry => entry.Index).ThenBy(entry => scores[entry.Item]).ThenBy(entry => entry.Item.Setting.Id)
            .Select(entry => entry.Item).ToList();
        ranked.Insert(Math.Min(1, ranked.Count), new MemberKey(HeadSetting.Age));
        return [.. ranked.Take(_maxMembers).OrderBy(key => key.Setting.Head).ThenBy(key => key.Place)];
    }

    /// <summary>
    /// The landmark regressions share one weight equally, since weights of their own would mostly fit noise.
    /// </summary>
    private BlendRule RuleFor(MemberKey[] members, int[] rows)
    {
        // A landmark regression by itself is the plain model of its candidate, which has its own allowances.
        if (members is [{ Setting.UsesRows: false }])
        {
            return BlendRule.Single;
        }

        var failedRows = rows.Where(row => _lives[row].Asset.Failed).ToList();
        var failures = failedRows.Select(row => _lives[row].Asset.Name).Distinct().Count();
        var evidence = failures == 0 ? 0 : Math.Min(1, EvidencePerAsset * failures / failedRows.Count);
        var heads = members.GroupBy(member => member.Setting).ToList();
        double[] LikelihoodsOf(IEnumerable<MemberKey> head) =>
            Mean([.. head.Select(key => (_members[key].Likelihoods, 1.0 / head.Count()))], rows);
        var headWeights = Stacking.Weights([.. heads.Select(LikelihoodsOf)], evidence);
        double[] weights = [.. heads.SelectMany((head, i) => head.Select(_ => headWeights[i] / head.Count()))];
        if (failures == 0)
        {
            return new BlendRule(weights, Recalibration.None);
        }

        var survivals = Mean([.. members.Zip(weights, (key, weight) => (_members[key].Survivals, weight))], rows);
        var outcomes = survivals.Zip(rows, (survival, row) => (survival, _lives[row].Asset.Failed));
        return new BlendRule(weights, Recalibration.Fit(outcomes, evidence, failures));
    }

    private static double[] Mean((double[] Values, double Weight)[] parts, int[] rows)
    {
        var mean = new double[rows.Length];
        foreach (var (values, weight) in parts)
        {
            for (var i = 0; i < rows.Length; i++)
            {
                mean[i] += weight * values[rows[i]];
            }
        }

        return mean;
    }
}
