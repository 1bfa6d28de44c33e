using GridCV.Engine;
using GridCV.Formats.Messages;
using GridCV.Formats.Output;
using GridCV.Workflows.Options;

namespace GridCV.Workflows.Predicting;

/// <summary>Counts and explains the flags of a fleet's predictions, which are easy to miss in a long table.</summary>
internal static class PredictionNotices
{
    public static IEnumerable<string> For(Model model, IReadOnlyList<Prediction> predictions)
    {
        if (model.Options.Protocol == Protocol.Paper)
        {
            yield return OptionKey.Spell($"This model was fitted to whole streams ({WorkflowKeys.Protocol} paper), "
                + "and can be far out for assets in service.");
        }

        var assets = Words.GroupedCount(predictions.Count, "asset");
        var counts = predictions.SelectMany(row => PredictionTable.Each(row.Flags)).CountBy(flag => flag);
        foreach (var (flag, count) in counts.OrderBy(pair => pair.Key))
        {
            yield return $"{count:N0} of {assets} flagged '{Names.Of(flag)}': {Meaning(flag)}.";
        }
    }

    private static string Meaning(Warnings flag) => flag switch
    {
        Warnings.Older => "few training assets lived as long",
        Warnings.Unlike => "far from anything in training, so the interval is wider",
        Warnings.Jump => "the newest frame is a glitch or a sudden change",
        Warnings.Unconverged => "the regression did not converge",
        _ => "treat with care",
    };
}
