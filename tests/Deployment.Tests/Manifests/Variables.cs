using System.Text.RegularExpressions;

namespace GridCV.Deployment.Tests;

/// <summary>The <c>$(NAME)</c> references that Kubernetes fills in from a container's environment.</summary>
internal static partial class Variables
{
    public static IEnumerable<string> In(string text) =>
        Reference().Matches(text).Select(match => match.Groups[1].Value);

    /// <summary>An unknown name is left as it is, as Kubernetes leaves it.</summary>
    public static string Expand(string text, IReadOnlyDictionary<string, string> values) =>
        Reference().Replace(text, match => values.GetValueOrDefault(match.Groups[1].Value, match.Value));

    [GeneratedRegex(@"\$\((\w+)\)")]
    private static partial Regex Reference();
}
