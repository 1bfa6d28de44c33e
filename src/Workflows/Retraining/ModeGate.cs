using GridCV.Engine;
using GridCV.Formats.Messages;

namespace GridCV.Workflows.Retraining;

/// <summary>
/// Compares a new model with an earlier one, mode by mode. Modes that were mixed up in the records leave the forecast
/// of any failure as it was, so the other checks cannot see them.
/// </summary>
internal static class ModeGate
{
    /// <summary>Several modes are compared, each on few failures, so one must be worse by this many errors.</summary>
    private const double StandardErrors = 3;

    /// <summary>Why the new model should not be trusted for some mode. Null if there is no reason.</summary>
    public static string? FaultOf(SweepResult result, Dataset dataset, int version, Model earlier, double margin)
    {
        var alike =
            from old in earlier.ModeModels?.All ?? []
            join own in result.Model.ModeModels?.All.Zip(result.Modes) ?? [] on old.Mode.Name equals own.Second.Name
            where old.Model is not null && own.First.Model is not null
            select (old.Model, own.First.Mode, own.Second.Risks);
        foreach (var (model, mode, risks) in alike)
        {
            var name = Words.Printable(mode.Name);
            var outcomes = new NewOutcomes(model, dataset.With(mode.AssetsIn(dataset.Assets)));
            if (outcomes.AreRevised && !earlier.ModeModels!.AreParts && !new NewOutcomes(earlier, dataset).AreRevised)
            {
                return $"Many failures that version {version} knew as {name} now have other modes. Check the modes in "
                    + "the records.";
            }

            if (outcomes.GainOf(risks) is var (gain, error) && gain + (StandardErrors * error) < -Math.Log(1 + margin))
            {
                return $"It found the new outcomes of the mode {name} {PromotionGate.Ratio(gain)} times as likely as "
                    + $"version {version} did. Check the modes in the records.";
            }
        }

        return null;
    }
}
