using System.Text.RegularExpressions;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Images;
using GridCV.Formats.Messages;
using GridCV.Formats.Streams;

namespace GridCV.Formats.Folders;

/// <summary>Suggests a pattern for a flat folder whose names plainly hold an asset and a counter or a date.</summary>
internal static partial class NameSuggestion
{
    /// <summary>Stands for the date in a name.</summary>
    private const string Date = "\u0001";

    private const int MaxParts = 25;

    /// <summary>The suggestion as a sentence; null if there is none.</summary>
    public static string? For(List<string> paths, ReadContext context)
    {
        var names = paths.ConvertAll(path => Separator().Split(WithoutDate(FileNames.Stem(path))));
        foreach (var text in context.Options.Names is null ? Candidates(names) : [])
        {
            var found = Matches(text, paths);
            var assets = found.GroupBy(file => file?.Asset ?? "", file => file?.Label ?? "").ToList();
            if (found.Contains(null) || found.Distinct().Count() < found.Count
                || assets.Count < 2 || 2 * assets.Count > found.Count)
            {
                continue;
            }

            // A camera's running count is no age. Without it in the pattern, the frames go by the files' own times.
            var uncounted = text.Replace("{frame}", "*", StringComparison.Ordinal);
            var isDated = !FrameNumbers.AreCounted(assets.ConvertAll(labels => labels.ToList()))
                && CameraFacts.TimesIn(context.Open(paths[0])) is not null
                && Matches(uncounted, paths).Zip(found).All(file => file.First?.Asset == file.Second?.Asset);
            return $"The names seem to hold an asset and a frame. {ReadKeys.Names} "
                + $"\"{Words.Printable(isDated ? uncounted : text)}\" reads the {found.Count:N0} files as the frames "
                + $"of {assets.Count:N0} assets: {Words.Some(assets.Select(asset => asset.Key), 3)}.";
        }

        return null;
    }

    private static List<(string? Asset, string? Label)?> Matches(string text, List<string> paths) =>
        [.. paths.Select(Path.GetFileName).OfType<string>().Select(new NamePattern(text).Match)];

    private static string WithoutDate(string name) => NameTime.In(name) is { HasDate: true, Match: var date }
        ? name.Remove(date.Index, date.Length).Insert(date.Index, Date)
        : name;

    /// <summary>The likeliest first: an asset with letters in its name, and the last of the counters.</summary>
    private static IEnumerable<string> Candidates(List<string[]> names)
    {
        var first = names[0];
        if (first.Length > MaxParts || first.Sum(part => part.Length) > 150
            || Array.Exists(first, part => part.AsSpan().ContainsAny("{}*\\")))
        {
            return [];
        }

        // Names with different numbers of parts can still end alike.
        if (names.Exists(parts => parts.Length != first.Length))
        {
            return first.Length > 2 && FieldOf(first[^1]) is { } last ? [$"{{asset}}{first[^2]}{last}"] : [];
        }

        var counts = first.Select((_, at) => names.DistinctBy(parts => parts[at]).Count()).ToList();
        var varying = Enumerable.Range(0, first.Length).Where(at => counts[at] > 1 || first[at] == Date).ToList();
        var pairs =
            from frame in varying
            where FieldOf(first[frame]) is not null
            from asset in varying
            where asset != frame && !first[asset].Contains(Date, StringComparison.Ordinal)
                && 2 * counts[asset] <= names.Count
            orderby FieldOf(first[asset]) is not null, first[frame] != Date, -frame, -counts[asset]
            select (Asset: asset, Frame: frame);
        return pairs.Take(4).Select(pair => string.Concat(first.Select((part, at) =>
            at == pair.Asset ? "{asset}"
            : at == pair.Frame ? FieldOf(part)
            : varying.Contains(at) || part.Contains(Date, StringComparison.Ordinal) ? "*"
            : part)));
    }

    /// <summary>A part of a name as a field of a pattern, if it is a date or a counter.</summary>
    private static string? FieldOf(string part) => part == Date ? "{time}"
        : Counter().Match(part) is { Success: true } match ? $"{match.Groups[1]}{{frame}}"
        : null;

    [GeneratedRegex("([-_ .]+)")]
    private static partial Regex Separator();

    [GeneratedRegex(
        "^(|[dfnt]|day|week|frame|img|image|ir|flir|cycle|step|snap|snapshot)[0-9]+$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Counter();
}
