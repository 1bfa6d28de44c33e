namespace GridCV.Engine.Selection;

/// <summary>
/// Chooses the winner and the next round's alphas. Pure, and indifferent to the order of the candidates.
/// </summary>
internal static class Selector
{
    /// <summary>
    /// Scores tie when they are within this fraction of the best; log-likelihoods, when within this much of it.
    /// </summary>
    public const double Tie = 1e-3;

    /// <summary>The simplest candidate that ties with the best. Null when none has a score.</summary>
    public static CandidateScore? Winner(
        IReadOnlyCollection<CandidateScore> candidates, Metric metric, SelectionRule rule)
    {
        if (Ordered(candidates).FirstOrDefault() is not { Score: { } lowest } best)
        {
            return null;
        }

        var margin = Math.Max(TieMargin(lowest, metric), rule == SelectionRule.OneSe ? best.StandardError ?? 0 : 0);
        return candidates.Where(candidate => candidate.Score <= lowest + margin)
            .Min(Comparer<CandidateScore>.Create(SimplestFirst));
    }

    /// <summary>Whether two scores tie. Two that are missing do.</summary>
    public static bool AreTied(double? x, double? y, Metric metric) =>
        x == y || (x is { } first && y is { } second
            && Math.Abs(first - second) <= TieMargin(Math.Min(first, second), metric));

    /// <summary>Whether a candidate beats the nearest alpha of the same ranks and law by more than a tie.</summary>
    public static bool BeatsNextAlpha(CandidateScore winner, IEnumerable<CandidateScore> candidates, Metric metric)
    {
        var own = winner.Candidate;
        var next = candidates.Where(
            other => other.Candidate != own && other.Candidate with { Alpha = own.Alpha } == own)
            .MinBy(other => Math.Abs(other.Candidate.Alpha - own.Alpha));

        // A dropped candidate is compared on the folds that it ran. A failed one has lost.
        var lead = next is { Dropped: true }
            ? next.FoldScores.Zip(winner.FoldScores, (x, y) => x - y).Average()
            : next?.Score - winner.Score;
        return !(lead <= TieMargin(winner.Score!.Value, metric));
    }

    /// <summary>The candidates that have a score, lowest first.</summary>
    public static IEnumerable<CandidateScore> Ordered(IEnumerable<CandidateScore> candidates) =>
        candidates.Where(candidate => candidate.Score is not null).Order(Comparer<CandidateScore>.Create(
            (x, y) => x.Score == y.Score ? SimplestFirst(x, y) : x.Score < y.Score ? -1 : 1));

    public static double[] FirstAlphas(SweepOptions options) =>
        options.Alphas is { } given
            ? [.. given.Select(Math.Abs).Distinct().Order()]
            : [0, .. Between(0, 1, options.AlphaSteps), 1];

    /// <summary>
    /// If the winner is at 0 or 1, the new alphas that split the interval next to it. Otherwise none.
    /// </summary>
    public static double[] NextAlphas(double winner, IReadOnlyCollection<double> tried, int steps)
    {
        var others = tried.Where(alpha => alpha != winner).ToList();
        return others.Count == 0 ? [] : winner switch
        {
            0 => Between(0, others.Min(), steps),
            1 => Between(others.Max(), 1, steps),
            _ => [],
        };
    }

    private static double TieMargin(double lowest, Metric metric) =>
        metric == Metric.LogLikelihood ? Tie : Tie * lowest;

    /// <summary>
    /// Fewer features, then the larger alpha, then the lower P1, P2 and P3, then the law and the view that are listed
    /// first.
    /// </summary>
    private static int SimplestFirst(CandidateScore x, CandidateScore y)
    {
        static (int, double, int, int, int, LifeLaw, View) Key(Candidate c) =>
            (c.Ranks.Features, -c.Alpha, c.Ranks.P1, c.Ranks.P2, c.Ranks.P3, c.Law, c.View);
        return Key(x.Candidate).CompareTo(Key(y.Candidate));
    }

    /// <summary>Decimal arithmetic gives 0.03 where binary would give 0.030000000000000006.</summary>
    private static double[] Between(double low, double high, int steps) =>
        [.. Enumerable.Range(1, steps - 1)
            .Select(i => (double)((decimal)low + (((decimal)high - (decimal)low) * i / steps)))
            .Where(alpha => alpha > low && alpha < high).Distinct()];
}
