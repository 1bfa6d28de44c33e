using GridCV.Engine.Options;

namespace GridCV.Engine;

/// <summary>The grid of a sweep, and how its candidates are cross-validated and chosen.</summary>
public sealed record SweepOptions
{
    private const int MaxRank = 256;

    /// <summary>The ranks to try for the rows of a frame.</summary>
    public IReadOnlyList<int> P1 { get; init; } = [1, 2, 3, 4];

    /// <summary>The ranks to try for the columns of a frame.</summary>
    public IReadOnlyList<int> P2 { get; init; } = [1, 2, 3, 4];

    /// <summary>The ranks to try for time.</summary>
    public IReadOnlyList<int> P3 { get; init; } = [1, 2, 3, 4];

    /// <summary>
    /// When set, each fit takes the ranks that explain this fraction of each mode's variance, instead of a grid.
    /// </summary>
    public double? Fve { get; init; }

    /// <summary>
    /// The first round tries alpha = 0, 1/L, ..., 1; a refinement splits an interval into as many parts.
    /// </summary>
    public int AlphaSteps { get; init; } = 10;

    /// <summary>When set, the first round's alphas.</summary>
    public IReadOnlyList<double>? Alphas { get; init; }

    /// <summary>The most rounds that follow the first, while 0 or 1 wins.</summary>
    public int RefineRounds { get; init; } = 3;

    /// <summary>The laws to try.</summary>
    public IReadOnlyList<LifeLaw> Distributions { get; init; } = [LifeLaw.Lognormal];

    /// <summary>Under the live protocol, the views of an image to try. By default, all.</summary>
    public IReadOnlyList<View>? Views { get; init; }

    /// <summary>
    /// Under the live protocol, use all of a table's channels, even those that seem unrelated to failure.
    /// </summary>
    public bool KeepChannels { get; init; }

    /// <summary>The number of folds.</summary>
    public int Folds { get; init; } = 10;

    /// <summary>How many times the assets are dealt into folds.</summary>
    public int Repeats { get; init; } = 1;

    /// <summary>
    /// Drop the candidates that fall behind in their first folds, and run the other folds without them.
    /// </summary>
    public bool Race { get; init; }

    /// <summary>Under the live protocol, the fractions of their length at which held-out streams are cut.</summary>
    public IReadOnlyList<double> ScoreAt { get; init; } = [0.3, 0.6, 0.9];

    /// <summary>
    /// The score. By default the log-likelihood if any asset is censored, else the mean (live) or median (paper) error.
    /// </summary>
    public Metric? Metric { get; init; }

    /// <summary>How the winner is chosen from the scores.</summary>
    public SelectionRule Rule { get; init; }

    /// <summary>Under the live protocol, GridCV's heads that may join the blend. By default, all.</summary>
    public IReadOnlyList<HeadKind>? Heads { get; init; }

    /// <summary>The names of heads of your own that may join it too. Each must be in the <c>HeadRegistry</c>.</summary>
    public IReadOnlyList<string> CustomHeads { get => field ?? []; init; }

    /// <summary>The values to try for some of the heads' settings.</summary>
    public IReadOnlyList<Tuning> Tune { get => field ?? []; init; }

    /// <summary>
    /// The most members in the blend. With the landmark head alone, 1 gives the grid's winner by itself.
    /// </summary>
    public int? Blend { get; init; }

    /// <summary>The settings that every fit shares.</summary>
    public FitOptions Fit { get; init; } = new();

    /// <summary>Checks what can be checked without the data.</summary>
    /// <exception cref="InputException">Lists every impossible option.</exception>
    public void Validate() =>
        InputException.ThrowIfAny(Rules().Where(rule => !rule.Holds).Select(rule => rule.Fault).Concat(Fit.Faults()));

    private IEnumerable<(bool Holds, string Fault)> Rules()
    {
        foreach (var (name, ranks) in new[] { (SweepKey.P1, P1), (SweepKey.P2, P2), (SweepKey.P3, P3) })
        {
            yield return (ranks.Count > 0
                && ranks.All(rank => rank is >= 1 and <= MaxRank), $"{name} needs ranks from 1 to {MaxRank}.");
        }

        yield return (Fve is null or (> 0 and <= 1), $"{SweepKey.Fve} must be above 0 and at most 1, but it is {Fve}.");
        yield return (AlphaSteps is >= 1 and <= 100_000,
            $"{SweepKey.AlphaSteps} must be from 1 to 100000, but it is {AlphaSteps}.");
        yield return (Alphas is null
            || (Alphas.Count > 0 && Alphas.All(a => a is >= 0 and <= 1)),
            $"{SweepKey.Alphas} needs values from 0 to 1.");
        yield return (RefineRounds is >= 0 and <= 20,
            $"{SweepKey.RefineRounds} must be from 0 to 20, but it is {RefineRounds}.");
        yield return (Distributions.Count > 0
            && Distributions.All(Enum.IsDefined), $"{SweepKey.Distribution} needs at least one known law.");
        yield return (
            Heads is null || (Heads.Count + CustomHeads.Count > 0
                && Heads.All(head => head is HeadKind.Landmark or HeadKind.Network or HeadKind.Forest)),
            $"{SweepKey.Heads} needs at least one of landmark, network and forest.");
        yield return (
            Views is null || (Views.Count > 0 && Views.All(view => view is View.Plain or View.Whitened or View.Sorted)),
            $"{SweepKey.Views} needs at least one of plain, whitened and sorted.");
        yield return (Blend is null or >= 1, $"{SweepKey.Blend} must be at least 1, but it is {Blend}.");
        yield return (Folds >= 2, $"{SweepKey.Folds} must be at least 2, but it is {Folds}.");
        yield return (Repeats is >= 1 and <= 1000, $"{SweepKey.Repeats} must be from 1 to 1000, but it is {Repeats}.");
        yield return (ScoreAt.Count is > 0 and <= 100
            && ScoreAt.All(f => f is > 0 and <= 1), $"{SweepKey.ScoreAt} needs fractions above 0 and at most 1.");
        yield return (Enum.IsDefined(Metric ?? default) && Enum.IsDefined(Rule),
            $"{SweepKey.Metric} or {SweepKey.Rule} has an unknown value.");
    }
}
