using System.Text.RegularExpressions;

namespace GridCV.Deployment.Tests;

/// <summary>What docs/operations.md tells an operator, read from the page so that it cannot drift either.</summary>
internal static partial class OperationsPage
{
    private static readonly string Text =
        File.ReadAllText(Path.Combine(Needs.Checkout, "docs", "operations.md"))
            .ReplaceLineEndings("\n")
            .Replace("\\\n", " ");

    /// <summary>
    /// For each secret that the page creates, its keys and the file or literal that each is made from.
    /// </summary>
    public static Dictionary<string, Dictionary<string, string>> Secrets { get; } = CreateSecret()
        .Matches(Text)
        .ToDictionary(
            secret => secret.Groups["name"].Value,
            secret => SecretKey().Matches(secret.Value)
                .ToDictionary(key => key.Groups["key"].Value, key => key.Groups["source"].Value));

    /// <summary>The names in the table of metrics.</summary>
    public static IEnumerable<string> Metrics => MetricRow().Matches(Text).Select(row => row.Groups[1].Value);

    [GeneratedRegex(@"create secret generic (?<name>[a-z-]+) .*")]
    private static partial Regex CreateSecret();

    [GeneratedRegex(@"--from-(?:file|literal)=(?<key>[\w.]+)=(?<source>\S+)")]
    private static partial Regex SecretKey();

    [GeneratedRegex(@"^\| `(gridcv_\w+)", RegexOptions.Multiline)]
    private static partial Regex MetricRow();
}
