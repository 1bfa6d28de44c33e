using GridCV.Engine.Data;
using GridCV.Engine.Laws;
using GridCV.Engine.Options;
using GridCV.Engine.Predicting;

namespace GridCV.Engine.Models;

/// <summary>The models of a model's failure modes.</summary>
internal sealed class ModeModels
{
    public ModeModels(ModelState state)
    {
        AreParts = state.Modes!.AreParts;
        Model? ModelOf(ModeState one) =>
            one.Model is { } own ? new Model(own) : AreParts ? new Model(state with { Modes = null }) : null;
        All = [.. state.Modes.All.Select(one => (one.Mode, ModelOf(one)))];
    }

    /// <inheritdoc cref="ModeStates" path="/param[@name='AreParts']"/>
    public bool AreParts { get; }

    public IReadOnlyList<(FailureMode Mode, Model? Model)> All { get; }

    /// <summary>The name of the mode that an asset is a part of, or failed by. An unknown mode is "other".</summary>
    public string NameOf(Asset asset) =>
        All.Select(one => one.Mode).FirstOrDefault(mode => mode.Labels.Contains(FailureModes.LabelOf(asset)))?.Name
        ?? FailureModes.Other;

    /// <summary>Each part's model, with the assets that are that part.</summary>
    /// <exception cref="InputException">An asset is none of the parts.</exception>
    public List<(Model Model, Dataset Data)> Divide(Dataset dataset)
    {
        List<string> known = [.. All.SelectMany(one => one.Mode.Labels)];
        InputException.ThrowIfAny(dataset.Assets.Where(asset => !known.Contains(asset.Part!)).Select(
            asset => $"Asset {asset.Name} is none of the parts that the model knows: {string.Join(", ", known)}. "
                + $"Give the logs and {SweepKey.ModeColumn} as for the sweep."));
        var byMode = dataset.Assets.ToLookup(NameOf);
        return [.. All.Where(one => byMode.Contains(one.Mode.Name))
            .Select(one => (one.Model!, dataset.With(byMode[one.Mode.Name])))];
    }

    /// <summary>For each forecast of the whole, the modes that share its risk.</summary>
    public ModeCurve[][] CurvesOf(ModelForecast[] forecasts, Dataset dataset, Func<Asset, Cuts> cut)
    {
        if (AreParts)
        {
            return Array.ConvertAll(forecasts, one => new[] { new ModeCurve(NameOf(one.Query.Asset), one.Curve) });
        }

        double failures = All.Sum(one => one.Mode.Failures);
        var own = All.Select(one => one.Model is { } model ? CurvesOf(model) : null).ToList();
        return [.. forecasts.Select((_, i) => All.Zip(own, (one, curves) => curves is null
            ? new ModeCurve(one.Mode.Name, null, one.Mode.Failures / failures)
            : new ModeCurve(one.Mode.Name, curves[i])).ToArray())];

        // Readings that do not clearly foretell a mode would only add noise to its share.
        LifeCurve[] CurvesOf(Model model) => model.State.Histories is []
            ? Array.ConvertAll(forecasts, one => (LifeCurve)model.AgeLaw.At(one.Query.Frame))
            : Array.ConvertAll(model.Forecast(dataset, cut), one => one.Curve);
    }
}
