using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Tables;

/// <summary>The last pass over tables, which puts every reading into the frame of its machine's run.</summary>
/// <param name="scan">The tables.</param>
/// <param name="channels">What to read.</param>
/// <param name="streams">Each selected machine's runs, in the order of time.</param>
/// <param name="context">The read.</param>
internal sealed class StreamFiller(
    TableScan scan, List<Channel> channels, Dictionary<Machine, GriddedStream[]> streams, ReadContext context)
{
    private readonly TimedRows _rows = scan.Rows;
    private readonly ReadingCells _cells = new(scan.Quality, context);
    private readonly double[] _readings = new double[channels.Count];
    private readonly SkippedRows _afterFailure = new();
    private readonly SortedSet<string> _unseenStates = new(StringComparer.Ordinal);
    private readonly ILookup<int, int> _bySource =
        Enumerable.Range(0, channels.Count).ToLookup(i => channels[i].Source);
    private readonly HashSet<(int Source, string? State)> _states =
        [.. channels.Select(channel => (channel.Source, channel.State))];
    private Table? _table;
    private int[] _columns = [];

    public void Fill()
    {
        int[][] ofTag = [.. Enumerable.Range(0, _rows.Tags.Count).Select(tag => _bySource[tag].ToArray())];
        var count = 0L;
        _rows.ForEach(() =>
        {
            count++;
            if (StreamOfRow() is not { } stream)
            {
                return;
            }

            if (_rows.Current.Table.Tags is { } tags)
            {
                foreach (var channel in ofTag.ElementAtOrDefault(_rows.Series.Tag) ?? [])
                {
                    stream.Add(_rows.Time, channel, [Read(channels[channel], tags.Value)]);
                }
            }
            else
            {
                stream.Add(_rows.Time, 0, ReadRow());
            }
        });
        if (count != scan.Series.Sum(series => series.Count))
        {
            throw new InputException("The table changed while it was read. Read it again when it is complete.");
        }

        Report();
    }

    private GriddedStream? StreamOfRow()
    {
        if (!streams.TryGetValue(_rows.Machine, out var runs))
        {
            return null;
        }

        var low = 0;
        for (var high = runs.Length; low < high;)
        {
            var middle = (low + high) / 2;
            if (runs[middle].Run.Until < _rows.Time)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        if (low == runs.Length)
        {
            _afterFailure.Add(_rows.Current.Table.File, _rows.Current.Row.Line, _rows.Machine.Name);
        }

        return low < runs.Length && runs[low].Run.After < _rows.Time ? runs[low] : null;
    }

    private double[] ReadRow()
    {
        if (!ReferenceEquals(_table, _rows.Current.Table))
        {
            _table = _rows.Current.Table;
            _columns = [.. channels.Select(channel => SameColumn(channel.Source, _table, _rows.Tables[0]))];
        }

        for (var i = 0; i < _readings.Length; i++)
        {
            _readings[i] = _columns[i] < 0 ? double.NaN : Read(channels[i], _columns[i]);
        }

        return _readings;
    }

    /// <summary>A column of the first table in another file of the folder.</summary>
    private static int SameColumn(int column, Table table, Table first) => (table.Header, first.Header) switch
    {
        _ when column < 0 || ReferenceEquals(table, first) => column,
        (not null, not null) => table.Column(first.NameOf(column), first.File.Path),
        _ when table.Width == first.Width => column,
        _ => throw table.File.Fault($"has {table.Width} columns, but {first.File.Path} has {first.Width}."),
    };

    private double Read(Channel channel, int column)
    {
        if (channel.State is null)
        {
            return _cells.Number(_rows.Current, column);
        }

        var word = _cells.Word(_rows.Current, column);
        if (word is not null && word != channel.State && !_states.Contains((channel.Source, word)))
        {
            _unseenStates.Add(word);
            context.FlagUnknown(_rows.Machine.Name);
        }

        return word is null ? double.NaN : word == channel.State ? 1 : 0;
    }

    private void Report()
    {
        _cells.Report();
        if (_afterFailure.Count > 0)
        {
            var end = context.Options.LogTo is null ? "the asset's failure" : $"{ReadKeys.LogTo}";
            context.Notices.Add($"Left out {_afterFailure} from after {end}.");
        }

        if (_unseenStates.Count > 0)
        {
            context.Warn(
                $"The model has not seen the state {Words.Some(_unseenStates)}, which counts as none of its states.",
                "Check its spelling, or train the model on data that has it.");
        }
    }
}
