using System.Globalization;

namespace GridCV.Workflows;

/// <summary>A cost in any currency: one amount for all assets, or an attribute that holds each asset's.</summary>
public sealed record Cost
{
    private Cost(double? amount, string? attribute)
    {
        Amount = amount;
        Attribute = attribute;
    }

    /// <summary>The amount, or null if an attribute holds it.</summary>
    public double? Amount { get; }

    /// <summary>The attribute's name, or null for an amount.</summary>
    public string? Attribute { get; }

    /// <summary>One amount for all assets.</summary>
    public static Cost Of(double amount) => new(amount, null);

    /// <summary>Each asset's value of an attribute.</summary>
    public static Cost OfAttribute(string name) => new(null, name ?? throw new ArgumentNullException(nameof(name)));

    /// <summary>The attribute's name, or the amount as text.</summary>
    public override string ToString() => Attribute ?? Amount!.Value.ToString(CultureInfo.InvariantCulture);

    /// <summary>Text without a letter is a mistyped number, such as 10,000 or $500, and no name.</summary>
    internal static Cost Parse(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var amount) ? Of(amount)
        : text.Any(char.IsLetter) ? OfAttribute(text)
        : throw new FormatException();
}
