using System.Globalization;

namespace GridCV.Formats.Options;

/// <summary>The numbers and words that the user says mean "no reading".</summary>
internal sealed class MissingValues
{
    private readonly HashSet<string> _words = new(StringComparer.OrdinalIgnoreCase);
    private readonly double[] _numbers;

    /// <param name="list">The numbers and words, with commas between them.</param>
    public MissingValues(string? list)
    {
        var numbers = new List<double>();
        foreach (var item in (list ?? "").Split(',', StringSplitOptions.TrimEntries))
        {
            if (double.TryParse(item, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
            {
                // A code such as -999.9 has another value once it has been stored in single precision.
                numbers.AddRange([number, (float)number]);
            }
            else
            {
                _words.Add(item);
            }
        }

        _numbers = [.. numbers.Distinct()];
    }

    /// <summary>The numbers, each also as it is in single precision.</summary>
    public IReadOnlyList<double> Numbers => _numbers;

    public bool Contains(double value) => _numbers.Length > 0 && _numbers.AsSpan().Contains(value);

    public bool Contains(ReadOnlySpan<char> word) => _words.GetAlternateLookup<ReadOnlySpan<char>>().Contains(word);
}
