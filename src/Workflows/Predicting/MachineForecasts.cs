using GridCV.Engine;
using GridCV.Formats.Results;

namespace GridCV.Workflows.Predicting;

/// <summary>
/// Makes one forecast for each machine, where a model forecasts its parts. Other models' forecasts stay as they are.
/// </summary>
internal sealed class MachineForecasts(Model model, Dataset fleet)
{
    private readonly Dictionary<string, string> _machines =
        fleet.Assets.ToDictionary(asset => asset.Name, asset => asset.Group ?? asset.Name);

    private bool HasParts => model.ModeModels is { AreParts: true };

    /// <summary>The name under which an asset's machine was read.</summary>
    public string MachineOf(Prediction prediction) => HasParts ? _machines[prediction.Asset] : prediction.Asset;

    public List<Prediction> Of(IEnumerable<Prediction> assets) => [.. Of(assets.Select(one => new[] { one }))];

    /// <summary>
    /// Each machine's forecasts in the order of time. The parts share their readings, so their histories end alike, and
    /// a machine's goes back to when its newest part was put in.
    /// </summary>
    public IEnumerable<Prediction> Of(IEnumerable<IReadOnlyList<Prediction>> histories) => !HasParts
        ? histories.SelectMany(history => history)
        : from machine in histories.GroupBy(history => MachineOf(history[0]))
          from back in Enumerable.Range(1, machine.Min(history => history.Count)).Reverse()
          select Prediction.InSeries(machine.Key, [.. machine.Select(history => history[^back])], model.Candidate.Law);

    /// <summary>A machine's age is that of its newest part.</summary>
    public AssetDates? DatesOf(AssetDates? dates, IEnumerable<Prediction> assets) => HasParts
        ? dates?.As([.. assets.GroupBy(MachineOf, (machine, parts) => (machine, parts.MinBy(one => one.Age)!.Asset))])
        : dates;
}
