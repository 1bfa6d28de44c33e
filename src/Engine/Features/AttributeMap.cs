using GridCV.Engine.Numerics;

namespace GridCV.Engine.Features;

/// <summary>One feature that is made of an attribute.</summary>
/// <param name="Name">The attribute.</param>
/// <param name="Category">The category that the feature indicates, or null for a number.</param>
/// <param name="Usual">
/// What stands in when the value is unknown: the median, or the category's share of the fleet.
/// </param>
internal sealed record AttributeColumn(string Name, string? Category, double Usual);

/// <summary>Turns an asset's attributes into features. One that is unknown counts as the fleet's usual value.</summary>
/// <param name="Columns">The features.</param>
/// <param name="Seen">The categories that training had, for each attribute that is used.</param>
internal sealed record AttributeMap(AttributeColumn[] Columns, IReadOnlyDictionary<string, string[]> Seen)
{
    private const int MaxCategories = 12;
    private const int MaxColumns = 48;

    /// <summary>A category of fewer machines than this would only name them.</summary>
    private const int MinMachines = 2;

    public static AttributeMap Learn(IReadOnlyList<Asset> training)
    {
        var columns = new List<AttributeColumn>();
        var seen = new SortedDictionary<string, string[]>(StringComparer.Ordinal);
        var byName = training.SelectMany(
            asset => asset.Attributes.Select(entry => (entry.Key, entry.Value, Asset: asset)))
            .GroupBy(entry => entry.Key).OrderBy(group => group.Key, StringComparer.Ordinal);
        foreach (var values in byName)
        {
            double[] numbers = [.. values.Select(entry => entry.Value.Number).OfType<double>()];
            if (numbers.Distinct().Count() > 1)
            {
                columns.Add(new AttributeColumn(values.Key, null, Quantiles.Median(numbers)));
            }

            var categories = values.Where(entry => entry.Value.Category is not null)
                .GroupBy(entry => entry.Value.Category!, entry => entry.Asset.Group ?? entry.Asset.Name)
                .OrderByDescending(group => group.Count()).ThenBy(group => group.Key, StringComparer.Ordinal).ToList();
            var common = categories.Where(
                group => group.Count() < training.Count && group.Distinct().Count() >= MinMachines)
                .Take(MaxCategories)
                .Select(group => new AttributeColumn(values.Key, group.Key, (double)group.Count() / training.Count))
                .ToList();
            if (common.Count > 0)
            {
                columns.AddRange(common);
                seen[values.Key] = [.. categories.Select(group => group.Key).Order(StringComparer.Ordinal)];
            }
        }

        return new AttributeMap([.. columns.Take(MaxColumns)], seen);
    }

    /// <summary>Whether the value is a category that no training asset had.</summary>
    public bool IsUnseen(string name, AttributeValue value) =>
        value.Category is { } category && Seen.TryGetValue(name, out var categories) && !categories.Contains(category);

    public void Write(Asset asset, Span<float> features)
    {
        for (var i = 0; i < Columns.Length; i++)
        {
            var (name, category, usual) = Columns[i];
            var value = asset.Attributes.GetValueOrDefault(name);
            var isKnown = value.Category is not null && !IsUnseen(name, value);
            var feature = category is null ? value.Number ?? usual
                : !isKnown ? usual
                : value.Category == category ? 1
                : 0;
            features[i] = (float)Math.Clamp(feature, -1e15, 1e15);
        }
    }
}
