using System.Text.RegularExpressions;
using GridCV.Engine;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Folders;

/// <summary>A pattern such as <c>{asset}_{frame}</c>, which finds the asset and the frame in a file's path.</summary>
internal sealed partial class NamePattern
{
    private const int MaxLength = 200;

    /// <summary>A date with or without a time of day, a time of day, or a number with or without a unit.</summary>
    private const string Time =
        "(?<date>(19|20)[0-9]{2}[-_.]?[0-9]{2}[-_.]?[0-9]{2}|[0-9]{2}[-.][0-9]{2}[-.](19|20)[0-9]{2})"
        + "([-_ T]?(?<h>[0-9]{2})[-_.:h]?(?<m>[0-9]{2})([-_.:m]?(?<s>[0-9]{2}))?)?"
        + @"|[0-9]{2}[-.:h][0-9]{2}[-.:m][0-9]{2}|[0-9]+(\.[0-9]+)?(ms|sec|s|min|h|d)|1[0-9]{9}\.[0-9]+|[0-9]+";

    private readonly Regex _regex;

    public NamePattern(string text)
    {
        var parts = Token().Split(text.Replace('\\', '/'));
        var fields = Array.FindAll(parts, part => part is ['{', .., '}']);
        var fault = text.Length > MaxLength ? $"is longer than {MaxLength} characters"
            : fields.Length == 0 ? "has no field"
            : fields.Distinct().Count() < fields.Length ? "has a field twice"
            : parts.Except(["{asset}", "{frame}", "{time}"]).Any(part => part.AsSpan().ContainsAny('{', '}'))
                ? "has an unknown field"
            : null;
        if (fault is not null)
        {
            throw new InputException(
                $"{ReadKeys.Names} {Words.Quote(text)} {fault}. Write the files' names with {{asset}}, {{frame}}, "
                + "{time} and *, as in {asset}_{frame}.");
        }

        HasFrame = fields.Contains("{frame}");
        HasTime = fields.Contains("{time}");
        var body = string.Concat(parts.Select(part => part switch
        {
            "{asset}" => "(?<asset>[^/]+?)",
            "{frame}" => "(?<frame>[0-9]+)",
            "{time}" => $"(?<time>{Time})",
            "*" => "[^/]*?",
            _ => Regex.Escape(part),
        }));

        // Without backtracking, no pattern can take long, whoever sent it.
        _regex = new Regex(
            $@"(^|/){body}\z",
            RegexOptions.NonBacktracking | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
                | RegexOptions.ExplicitCapture);
    }

    public bool HasFrame { get; }

    public bool HasTime { get; }

    /// <summary>What the end of a path gives, with or without its extension. Null if it does not match.</summary>
    /// <returns>The asset, if the pattern has one; and a name that holds nothing but the frame and the time.</returns>
    public (string? Asset, string? Label)? Match(string path)
    {
        path = path.Replace(Path.DirectorySeparatorChar, '/');
        var folder = path[..(path.LastIndexOf('/') + 1)];
        string[] forms = [folder + FileNames.Stem(path), folder + FileNames.Unpacked(path), path];
        if (forms.Select(form => _regex.Match(form)).FirstOrDefault(match => match.Success)?.Groups is not { } found)
        {
            return null;
        }

        var time = found["h"].Success
            ? $"{found["date"]}_{found["h"]}{found["m"]}{(found["s"].Success ? found["s"] : "00")}"
            : found["time"].Value;
        var label = HasFrame ? $"frame{found["frame"]} at {time}" : HasTime ? time : null;
        return (found["asset"].Success ? found["asset"].Value : null, label);
    }

    [GeneratedRegex(@"(\{[^{}]*\}|\*)")]
    private static partial Regex Token();
}
