using System.Globalization;

namespace GridCV.Engine;

/// <summary>
/// A fact about an asset that does not change: a number such as its rated load, or a category such as its site.
/// </summary>
public readonly record struct AttributeValue
{
    private AttributeValue(double? number, string? category)
    {
        Number = number;
        Category = category;
    }

    /// <summary>The number, or null for a category.</summary>
    public double? Number { get; }

    /// <summary>The category, or null for a number.</summary>
    public string? Category { get; }

    /// <summary>A number, which must be finite.</summary>
    public static AttributeValue Of(double number) => double.IsFinite(number)
        ? new AttributeValue(number, null)
        : throw new ArgumentOutOfRangeException(nameof(number), number, "It must be finite.");

    /// <summary>A category.</summary>
    public static AttributeValue Of(string category) =>
        new(null, category ?? throw new ArgumentNullException(nameof(category)));

    /// <summary>The category, or the number as text.</summary>
    public override string ToString() => Category ?? Number?.ToString(CultureInfo.InvariantCulture) ?? "";
}
