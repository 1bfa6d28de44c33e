using GridCV.Engine.Data;
using GridCV.Engine.Predicting;

namespace GridCV.Engine;

/// <summary>How well a model's risks of one failure mode came true.</summary>
/// <param name="Mode">The mode.</param>
/// <param name="Failures">The assets that failed by it.</param>
/// <param name="Foreseen">
/// How many of those had it as their likeliest mode in their last forecast. Null for a part, which has no other.
/// </param>
/// <param name="Risk">The expected and the observed share of failures, within each horizon.</param>
public sealed record ModeAccuracy(string Mode, int Failures, int? Foreseen, IReadOnlyList<ModeRisk> Risk)
{
    /// <summary>The accuracy of each of a model's modes, on assets of known life.</summary>
    internal static List<ModeAccuracy> Of(
        Model model, Dataset dataset, Func<Asset, Cuts> cut, IReadOnlyList<double> horizons)
    {
        if (model.ModeModels is not { } modes || !FailureModes.AreIn(dataset))
        {
            return [];
        }

        var assets = dataset.Assets.ToDictionary(asset => asset.Name);
        var forecasts = model.Predict(dataset, cut)
            .Select(one => new Judged(one, assets[one.Asset], modes.NameOf(assets[one.Asset]))).ToList();
        var chances = forecasts.ToDictionary(
            one => one, one => horizons.Select(one.Prediction.ModeChancesWithin).ToList());
        return [.. model.Modes.Select(mode =>
        {
            var own = forecasts.FindAll(one => !modes.AreParts || one.Mode == mode);
            var last = own.Where(one => one.Asset.Failed && one.Mode == mode)
                .GroupBy(one => one.Asset.Name, (_, history) => history.MaxBy(one => one.Prediction.Age)!).ToList();
            var risks = horizons.Where(_ => own.Count > 0).Select((within, i) =>
                new ModeRisk(within, own.Average(one => chances[one][i][mode]), Incidence(own, mode, within)));
            return new ModeAccuracy(
                mode, last.Count, modes.AreParts ? null : last.Count(one => one.Prediction.Mode == mode), [.. risks]);
        })];
    }

    /// <summary>The Aalen-Johansen estimate. Null if no asset was watched for that long.</summary>
    private static double? Incidence(List<Judged> forecasts, string mode, double within)
    {
        var atRisk = forecasts.Count;
        var surviving = 1.0;
        var incidence = 0.0;
        foreach (var one in forecasts.OrderBy(one => one.TimeLeft).ThenBy(one => !one.Asset.Failed)
            .TakeWhile(one => one.TimeLeft <= within))
        {
            var failing = one.Asset.Failed ? surviving / atRisk : 0;
            incidence += one.Mode == mode ? failing : 0;
            surviving -= failing;
            atRisk--;
        }

        return surviving == 0 || forecasts.Exists(one => one.TimeLeft >= within) ? incidence : null;
    }

    private sealed class Judged(Prediction prediction, Asset asset, string mode)
    {
        public Prediction Prediction => prediction;

        public Asset Asset => asset;

        /// <summary>The part that the asset is, or the mode that it failed by.</summary>
        public string Mode => mode;

        public double TimeLeft => asset.Life!.Value - prediction.Age;
    }
}

/// <summary>The risk of one mode within a horizon.</summary>
/// <param name="Within">The horizon.</param>
/// <param name="Expected">The mean of the forecast chances.</param>
/// <param name="Observed">The share that failed so. Null when the assets were not watched for long enough.</param>
public sealed record ModeRisk(double Within, double Expected, double? Observed);
