using System.Text.Json;

namespace GridCV.Formats.Messages;

/// <summary>How choices are spelt, on the command line and in the files that are written alike.</summary>
internal static class Names
{
    /// <summary>The value in lower case with hyphens, such as <c>log-likelihood</c>.</summary>
    public static string Of<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
}
