namespace GridCV.Architecture.Tests;

internal static class Violations
{
    /// <summary>Fails with the whole list, which <c>Assert.Empty</c> would cut short.</summary>
    public static void AssertNone(IEnumerable<string> violations)
    {
        var lines = violations.ToList();
        Assert.True(lines.Count == 0, string.Join('\n', lines));
    }
}
