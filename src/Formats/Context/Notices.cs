using GridCV.Engine;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Context;

/// <summary>The notices of one read. A notice that applies to many files is listed once. Thread-safe.</summary>
internal sealed class Notices
{
    private readonly Lock _gate = new();
    private readonly Dictionary<string, HashSet<string>> _aboutFiles = [];
    private readonly List<string> _general = [];

    public void Add(string text)
    {
        lock (_gate)
        {
            if (!_general.Contains(text))
            {
                _general.Add(text);
            }
        }
    }

    public void Add(InputFile file, string text)
    {
        lock (_gate)
        {
            _aboutFiles.TryAdd(text, []);
            _aboutFiles[text].Add(file.Path);
        }
    }

    /// <summary>The notices, in an order that does not depend on which thread read which file.</summary>
    public List<string> ToList()
    {
        const int Shown = 30;
        lock (_gate)
        {
            var lines = _aboutFiles.Select(entry =>
            {
                var others = entry.Value.Count > 1 ? $" and {Words.Count(entry.Value.Count - 1, "other file")}" : "";
                return $"{entry.Value.Min(NaturalOrder.Instance)}{others}: {OptionKey.Spell(entry.Key)}";
            }).Order(NaturalOrder.Instance).ToList();
            if (lines.Count > Shown)
            {
                lines = [.. lines.Take(Shown), $"... and {lines.Count - Shown} more notices about single files."];
            }

            return [.. lines.Concat(_general.Select(OptionKey.Spell)).Select(Words.Printable)];
        }
    }
}
