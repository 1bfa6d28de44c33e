namespace GridCV.Engine;

/// <summary>One setting of a head, and the values to try.</summary>
/// <param name="Name">Its name: a letter, and then letters and digits.</param>
/// <param name="Values">The values, with the likeliest to be best first.</param>
public sealed record HeadSetting(string Name, IReadOnlyList<double> Values)
{
    /// <summary>
    /// The name of a setting that says how many of the leading signals to take. A sweep lowers its values to the
    /// number that the data has.
    /// </summary>
    public const string Signals = "signals";

    /// <summary>The lowest value that a user may ask for.</summary>
    public double Min { get; init; } = double.MinValue;

    /// <summary>The highest.</summary>
    public double Max { get; init; } = double.MaxValue;

    /// <summary>Whether it takes only whole numbers.</summary>
    public bool IsWhole { get; init; }

    internal bool Allows(double value) => value >= Min && value <= Max && (!IsWhole || double.IsInteger(value));
}
