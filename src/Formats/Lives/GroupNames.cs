using GridCV.Formats.Parsing;
using GridCV.Formats.Records;

namespace GridCV.Formats.Lives;

/// <summary>Gives each group its first spelling, so that North and NORTH stay together.</summary>
internal sealed class GroupNames
{
    private readonly Dictionary<string, string> _spellings = [];

    /// <summary>Null when the row has no group, or the column is -1.</summary>
    public string? Of(RecordRow row, int column)
    {
        if (column < 0 || NumberParser.IsMissing(row.Cells[column]))
        {
            return null;
        }

        var key = Labels.Key(row.Cells[column]);
        _spellings.TryAdd(key, Labels.Normalize(row.Cells[column]));
        return _spellings[key];
    }
}
