namespace GridCV.Formats.Auditing;

/// <summary>Keeps the audit quick on a large fleet.</summary>
internal static class Samples
{
    /// <summary>At most so many items, evenly spaced.</summary>
    public static List<T> Evenly<T>(List<T> items, int most) => items.Count <= most
        ? items
        : [.. Enumerable.Range(0, most).Select(i => items[(int)((long)i * items.Count / most)])];
}
