using GridCV.Engine.Assessing;

namespace GridCV.Formats.Messages;

/// <summary>What a sweep learned of a failure mode, in the words that the terminal and the report share.</summary>
internal static class ModeWords
{
    private const double MinShare = 0.2;

    public static string Of(ModeSummary mode)
    {
        if (mode.Assessment is not { BeatsAgeAlone: true } assessment)
        {
            return mode.Assessment is null ? "takes a fixed share of the risk" : "no better than the age alone";
        }

        var leading = mode.Channels?.Used.Where(one => one.Share >= MinShare).Select(one => one.Name).ToList();
        return "better than the age alone"
            + (assessment.Risk?.MainHorizon is { } horizon ? $", AUC {horizon.Auc:F2} within {horizon.Within}" : "")
            + (leading is [_, ..] ? $", mostly by {Words.Some(leading)}" : "");
    }
}
