using System.Globalization;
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
    public const int MaxColumns = 48;

    private const int MaxCategories = 12;

    /// <summary>A category of fewer machines than this would only name them.</summary>
    private const int MinMachines = 2;

    private const int MaxExamples = 8;

    /// <summary>
    /// The attributes of a few training assets, from short lives to long. They stand in for unknown ones in turn.
    /// </summary>
    public IReadOnlyList<Dictionary<string, AttributeValue>> Examples { get => field ?? []; init; }

    /// <summary>The names of the attributes that are used.</summary>
    public IEnumerable<string> Names() => Columns.Select(column => column.Name).Distinct();

    /// <summary>Of too many features, those stay that tell most of the lives.</summary>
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

        var map = new AttributeMap([], seen);
        if (columns.Count == 0)
        {
            return map;
        }

        var relevance = new AttributeRelevance(training);
        var ranked = columns.OrderByDescending(column => relevance.Of(asset => map.FeatureOf(asset, column)));
        map = map with { Columns = [.. ranked.Take(MaxColumns)] };
        var byLife = training.OrderBy(asset => asset.Life).ToList();
        var examples = Enumerable.Range(0, MaxExamples)
            .Select(i => byLife[((2 * i) + 1) * byLife.Count / (2 * MaxExamples)]);
        return map with { Examples = [.. examples.Select(asset => map.Matched(asset).Attributes.ToDictionary())] };
    }

    /// <summary>
    /// The asset with those of its attributes that are used and known, as training named and typed them. So a header in
    /// another case matches, and so does a category that was read as a number.
    /// </summary>
    public Asset Matched(Asset asset)
    {
        var matched = new Dictionary<string, AttributeValue>();
        foreach (var name in Names())
        {
            if (Find(asset, name) is { } given && AsTrained(name, given) is { } value)
            {
                matched[name] = value;
            }
        }

        return asset with { Attributes = matched };
    }

    /// <summary>The asset's value of an attribute, whatever the case and the punctuation of its name.</summary>
    public static AttributeValue? Find(Asset asset, string name) => asset.Attributes.TryGetValue(name, out var value)
        ? value
        : asset.Attributes.Where(entry => Letters(entry.Key) == Letters(name)).ToList() is [var only]
            ? only.Value
            : null;

    public void Write(Asset asset, Span<float> features)
    {
        for (var i = 0; i < Columns.Length; i++)
        {
            features[i] = (float)Math.Clamp(FeatureOf(asset, Columns[i]), -1e15, 1e15);
        }
    }

    private static string Letters(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private static double? NumberIn(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number) ? number : null;

    /// <summary>Null for a category that training never had, or for text where it had numbers.</summary>
    private AttributeValue? AsTrained(string name, AttributeValue value)
    {
        var number = value.Number ?? NumberIn(value.Category ?? "");
        var categories = Seen.GetValueOrDefault(name, []);
        var category = Array.Find(categories, seen => seen == value.Category) ?? Array.Find(categories, seen =>
            seen.Equals(value.Category, StringComparison.OrdinalIgnoreCase)
            || (number is not null && NumberIn(seen) == number));
        var takesNumbers = Array.Exists(Columns, column => column.Name == name && column.Category is null);
        return takesNumbers && number is { } known && (value.Number is not null || category is null)
            ? AttributeValue.Of(known)
            : category is null ? null : AttributeValue.Of(category);
    }

    private double FeatureOf(Asset asset, AttributeColumn column)
    {
        var value = asset.Attributes.GetValueOrDefault(column.Name);
        var isKnown =
            value.Category is { } category && Seen.GetValueOrDefault(column.Name)?.Contains(category) != false;
        return column.Category is null ? value.Number ?? column.Usual
            : !isKnown ? column.Usual
            : value.Category == column.Category ? 1
            : 0;
    }
}
