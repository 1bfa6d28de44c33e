using System.Globalization;
using GridCV.Engine.Options;

namespace GridCV.Engine.Cells;

/// <summary>A head with a value for each of its settings, as text that can be compared, hashed and sent.</summary>
/// <param name="Name">The head's name.</param>
/// <param name="Settings">Such as <c>signals=3 noise=0.1</c>, in the order of the head's search space.</param>
internal readonly record struct HeadChoice(string Name, string Settings = "")
{
    /// <summary>The regression on cores, which scores the grid.</summary>
    public static HeadChoice Landmark { get; } = new(HeadNames.Landmark);

    public static HeadChoice Age { get; } = new(HeadNames.Age);

    /// <summary>Whether it is an <see cref="IHead"/>, which learns from rows of features.</summary>
    public bool UsesRows => this != Landmark && this != Age;

    public static HeadChoice Of(string name, IEnumerable<KeyValuePair<string, double>> settings) =>
        new(name, TextOf(settings));

    public static string TextOf(IEnumerable<KeyValuePair<string, double>> settings) =>
        string.Join(' ', settings.Select(setting => FormattableString.Invariant($"{setting.Key}={setting.Value}")));

    public Dictionary<string, double> Values() => Settings.Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .Select(setting => setting.Split('='))
        .ToDictionary(parts => parts[0], parts => double.Parse(parts[1], CultureInfo.InvariantCulture));
}
