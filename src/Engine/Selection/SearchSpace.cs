using GridCV.Engine.Cells;
using GridCV.Engine.Options;

namespace GridCV.Engine.Selection;

/// <summary>The values that a sweep tries for one head: the head's own, but for those that the user tuned.</summary>
/// <param name="Head">The head's name.</param>
/// <param name="Settings">Its settings, with those values.</param>
/// <param name="Tuned">The names of the settings that the user tuned.</param>
internal sealed record SearchSpace(string Head, IReadOnlyList<HeadSetting> Settings, IReadOnlySet<string> Tuned)
{
    /// <summary>The most combinations of tuned values for one head. Each costs a few fits of it.</summary>
    private const int MaxTuned = 1000;

    /// <summary>The most candidates for one head, unless the tuned values need more.</summary>
    private const int Budget = 48;

    /// <summary>The space of each head in a sweep that learns from rows.</summary>
    /// <param name="options">The options of the sweep.</param>
    /// <param name="signals">The most signals that the data has.</param>
    /// <exception cref="InputException">A head is not known, or a tuned value does not suit its head.</exception>
    public static IReadOnlyList<SearchSpace> Of(SweepOptions options, int signals = int.MaxValue)
    {
        var heads = new[] { HeadKind.Network, HeadKind.Forest }.Where(kind => options.Heads?.Contains(kind) ?? true)
            .Select(HeadNames.Of).Union(options.CustomHeads).Select(HeadRegistry.Get).ToList();
        InputException.ThrowIfAny(options.Tune.Select(tuning => FaultIn(tuning, heads)).OfType<string>());
        return heads.ConvertAll(head => Of(head, [.. options.Tune.Where(tuning => tuning.Head == head.Name)], signals));
    }

    /// <summary>
    /// The candidates to try, each with the position of its factors. Every combination of the tuned values is tried, on
    /// the same sample of the other settings and the factors.
    /// </summary>
    /// <param name="factors">How many sets of factors there are.</param>
    public IEnumerable<(int Factors, HeadChoice Head)> Sample(int factors)
    {
        HeadSetting[] tuned = [.. Settings.Where(setting => Tuned.Contains(setting.Name))];
        HeadSetting[] others = [.. Settings.Except(tuned)];
        var combinations = CornerDesign.All(tuned.Select(setting => setting.Values.Count)).ToList();
        int[] sizes = [.. others.Select(setting => setting.Values.Count)];

        // Every set of factors is tried at the corners, and the winner's also near them.
        var points = CornerDesign.Corners(sizes)
            .SelectMany(corner => Enumerable.Range(0, factors).Select(set => (Factors: set, Positions: corner)))
            .Concat(CornerDesign.NearCorners(sizes).Select(point => (Factors: 0, Positions: point)))
            .Take(Math.Max(factors, Budget / combinations.Count));
        return from point in points
               from combination in combinations
               let positions = others.Concat(tuned).Zip(point.Positions.Concat(combination))
                   .ToDictionary(pair => pair.First.Name, pair => pair.First.Values[pair.Second])
               select (point.Factors, HeadChoice.Of(
                   Head, Settings.Select(setting => KeyValuePair.Create(setting.Name, positions[setting.Name]))));
    }

    private static SearchSpace Of(IHead head, Tuning[] tunings, int signals)
    {
        var tuned = tunings.SelectMany(tuning => tuning.Values, (tuning, value) => (tuning.Setting, Value: value))
            .ToLookup(one => one.Setting, one => one.Value);
        if (tuned.Aggregate(1.0, (product, values) => product * values.Distinct().Count()) > MaxTuned)
        {
            throw new InputException(
                $"{SweepKey.Tune} gives the {head.Name} more than {MaxTuned} combinations. Give fewer values.");
        }

        var settings = head.SearchSpace.Select(setting => setting with
        {
            Values =
            [
                .. (tuned.Contains(setting.Name) ? tuned[setting.Name] : setting.Values)
                    .Select(value => setting.Name == HeadSetting.Signals ? Math.Min(value, signals) : value).Distinct(),
            ],
        });
        return new SearchSpace(head.Name, [.. settings], tuned.Select(values => values.Key).ToHashSet());
    }

    private static string? FaultIn(Tuning tuning, List<IHead> heads)
    {
        if (heads.Find(head => head.Name == tuning.Head) is not { } head)
        {
            var known = heads.Count == 0 ? "none" : string.Join(", ", heads.Select(one => one.Name));
            return $"{SweepKey.Tune} names the head '{tuning.Head}', but this sweep's heads with settings are: "
                + $"{known}. Check the name, {SweepKey.Heads} and {SweepKey.Plugin}.";
        }

        if (head.SearchSpace.FirstOrDefault(setting => setting.Name == tuning.Setting) is not { } setting)
        {
            return $"{SweepKey.Tune}: the {head.Name} has no setting '{tuning.Setting}'. Its settings are: "
                + $"{string.Join(", ", head.SearchSpace.Select(one => one.Name))}.";
        }

        var from = setting.Min > double.MinValue ? $" from {setting.Min}" : "";
        var to = setting.Max < double.MaxValue ? $" up to {setting.Max}" : "";
        return tuning.Values.Count > 0 && tuning.Values.All(setting.Allows)
            ? null
            : $"{SweepKey.Tune} {tuning}: {setting.Name} needs {(setting.IsWhole ? "whole " : "")}numbers{from}{to}.";
    }
}
