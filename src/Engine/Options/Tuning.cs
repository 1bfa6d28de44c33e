namespace GridCV.Engine;

/// <summary>The values to try for one setting of a head, in place of those that the head suggests.</summary>
/// <param name="Head">The head's name, such as <c>network</c>.</param>
/// <param name="Setting">The setting's name, such as <c>noise</c>.</param>
/// <param name="Values">The values. Every one is tried.</param>
public sealed record Tuning(string Head, string Setting, IReadOnlyList<double> Values)
{
    /// <summary>As on the command line: <c>network.noise=0.1,0.3</c>.</summary>
    public override string ToString() =>
        $"{Head}.{Setting}={string.Join(',', Values.Select(value => FormattableString.Invariant($"{value}")))}";
}
