using GridCV.Engine.Data;
using GridCV.Engine.Options;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Assessing;

/// <summary>
/// The findings that a user must not miss. The terminal, the result file and the report all give them.
/// </summary>
internal static class Cautions
{
    // The intervals are called too narrow when twice as many lives as promised fall outside them, or before them.
    private const double MaxMissRatio = 2;

    public static List<Caution> Of(SweepResult result, Assessment assessment) =>
        [.. result.RecordCautions, .. Of(assessment), .. ReplacedOnCondition.In(result.Risks), .. AtEdgeOfGrid(result)];

    public static IEnumerable<Caution> Of(Assessment assessment)
    {
        if (!assessment.CanBeJudged)
        {
            yield return new Caution(
                "Too few assets have failed to judge the model.", "Do not rely on it until more have.");
        }
        else if (!assessment.BeatsAgeAlone)
        {
            yield return new Caution(
                "The model does not clearly beat the age alone.",
                "The readings may say little about life, or the lives may not belong to their assets.");
        }

        var level = assessment.Level;
        if (assessment.Coverage is { } coverage && 1 - coverage > (MaxMissRatio * (1 - level)) + 1e-9)
        {
            yield return new Caution(
                "The intervals are too narrow.",
                $"They should hold {100 * level:0.##}% of lives, and held {100 * coverage:F0}%.");
        }
        else if (assessment.Errors is null
            && assessment.Risk is { EarlyShare: { } early, PromisedEarlyShare: var promised }
            && early > MaxMissRatio * promised)
        {
            yield return new Caution(
                "The intervals begin too late.",
                $"{100 * promised:0.##}% of lives should end before their interval, and {100 * early:F0}% did.");
        }
    }

    /// <summary>
    /// The winner has the highest rank of several that were tried, and the data has room for a higher.
    /// </summary>
    private static IEnumerable<Caution> AtEdgeOfGrid(SweepResult result)
    {
        var best = result.Best;
        var clear = new List<OptionKey>();
        var slight = new List<OptionKey>();
        var (rows, columns) = result.Model.State.Preparation.ShapeOf(result.Model.Rows, result.Model.Columns);
        var candidates = result.Candidates.Where(row => row.Candidate.View == best.Candidate.View).ToList();
        Check(SweepKey.P1, ranks => ranks.P1, rows);
        Check(SweepKey.P2, ranks => ranks.P2, columns);
        Check(SweepKey.P3, ranks => ranks.P3, result.Diagnostics?.Frames ?? 0);

        const string Finding = "The winner lies at the edge of the grid.";
        if (clear.Count > 0)
        {
            yield return new Caution(Finding, $"The highest {Join(clear)} won clearly, so try a higher one.");
        }
        else if (slight.Count > 0)
        {
            yield return new Caution(
                Finding, $"It has the highest {Join(slight)} that was tried, but a lower one does about as well.");
        }

        void Check(OptionKey option, Func<Ranks, int> mode, int size)
        {
            var rank = mode(best.Candidate.Ranks);
            var lower = Selector.Ordered(candidates.Where(row => mode(row.Candidate.Ranks) < rank));
            if (rank < size
                && candidates.All(row => mode(row.Candidate.Ranks) <= rank)
                && lower.FirstOrDefault() is { } runnerUp)
            {
                (runnerUp.Score > best.Score + best.StandardError ? clear : slight).Add(option);
            }
        }
    }

    private static string Join(List<OptionKey> options) => OptionKey.Spell(string.Join(" and ", options));
}
