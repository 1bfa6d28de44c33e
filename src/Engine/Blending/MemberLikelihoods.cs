using GridCV.Engine.Laws;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Blending;

/// <summary>How likely a member, or a mixture of members, found each held-out life.</summary>
/// <param name="Whole">The likelihood of each life.</param>
/// <param name="Near">The same, had every asset been censored at the near-term horizon.</param>
/// <param name="AtLife">The chance of outliving each life.</param>
/// <param name="AtEnds">The chances of outliving each of <see cref="NearTermCalibration.Ends"/>.</param>
internal sealed record MemberLikelihoods(double[] Whole, double[] Near, double[] AtLife, double[][] AtEnds)
{
    /// <summary>
    /// A likelihood is at least this share of the age alone's, so one wild forecast cannot rule a member out.
    /// </summary>
    private const double Floor = 1e-3;

    /// <summary>The chance of outliving the horizon.</summary>
    public double[] AtHorizon => AtEnds[1];

    /// <summary>The negative log-likelihood of all the lives.</summary>
    public double Loss => -Whole.Sum(Math.Log);

    /// <param name="curves">The member's forecast of each life.</param>
    /// <param name="lives">The lives.</param>
    /// <param name="horizon">The near-term horizon.</param>
    /// <param name="fromAge">The likelihoods of the age alone, unless this is that member.</param>
    public static MemberLikelihoods Of(
        IEnumerable<TabulatedCurve> curves,
        IReadOnlyList<HeldOutLife> lives,
        double horizon,
        MemberLikelihoods? fromAge)
    {
        var own = Zeros(lives.Count);
        foreach (var (row, curve) in curves.Index())
        {
            var life = lives[row].Asset.Life!.Value;
            var isNear = lives[row].TimeLeft <= horizon;
            var likelihood = Math.Exp(curve.LogLikelihood(life, lives[row].Asset.Failed));
            own.AtLife[row] = Math.Exp(curve.LogSurvival(life));
            for (var end = 0; end < own.AtEnds.Length; end++)
            {
                own.AtEnds[end][row] =
                    Math.Exp(curve.LogSurvival(curve.Age + (horizon * NearTermCalibration.Ends[end])));
            }

            own.Whole[row] = Floored(likelihood, fromAge?.Whole[row]);
            own.Near[row] = Floored(isNear ? likelihood : own.AtHorizon[row], fromAge?.Near[row]);
        }

        return own;
    }

    /// <summary>The likelihoods of several sets of lives, one set after another.</summary>
    public static MemberLikelihoods Join(MemberLikelihoods[] parts)
    {
        double[] All(Func<MemberLikelihoods, double[]> of) => [.. parts.SelectMany(of)];
        return new(
            All(one => one.Whole),
            All(one => one.Near),
            All(one => one.AtLife),
            [.. NearTermCalibration.Ends.Select((_, end) => All(one => one.AtEnds[end]))]);
    }

    /// <summary>A weighted mean of members.</summary>
    public static MemberLikelihoods Mean(IEnumerable<(MemberLikelihoods Member, double Weight)> parts)
    {
        var mean = Zeros(parts.First().Member.Whole.Length);
        foreach (var (member, weight) in parts)
        {
            Vectors.AddScaled(weight, member.Whole, mean.Whole);
            Vectors.AddScaled(weight, member.Near, mean.Near);
            Vectors.AddScaled(weight, member.AtLife, mean.AtLife);
            foreach (var (own, sum) in member.AtEnds.Zip(mean.AtEnds))
            {
                Vectors.AddScaled(weight, own, sum);
            }
        }

        return mean;
    }

    private static MemberLikelihoods Zeros(int rows) =>
        new(
            new double[rows],
            new double[rows],
            new double[rows],
            [.. NearTermCalibration.Ends.Select(_ => new double[rows])]);

    private static double Floored(double own, double? fromAge) =>
        Math.Max(own, Math.Max(Floor * (fromAge ?? 0), 1e-100));
}
