using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;

namespace GridCV.Formats.Streams;

/// <summary>Picks the variable of a file that holds the data.</summary>
internal static class DataVariable
{
    public static Variable Choose(ArrayFile arrays, ReadContext context)
    {
        var name = context.Options.Variable;
        context.SaveSetting(MetadataKeys.Variable, arrays.File.Format.HoldsArrays ? name : null);
        var trained = context.Training?[MetadataKeys.Variable];
        var isOpen = name is null && arrays.Root.Members is not [("", _)];
        int Score(Variable variable) => Fit(variable, context.Axes) switch
        {
            0 => 0,
            var fit when variable.Name == trained => (2 * fit) + 1,
            var fit => DateVariables.HoldsOnlyDates(variable) ? 0 : 2 * fit,
        };

        // Fields deep in structs are searched only when nothing nearer the top could be more than a list of numbers.
        var candidates = VariableFinder.Candidates(arrays.Root).ToList();
        var searchesDeep = isOpen && !candidates.Prepend(arrays.Root).Any(one => Depth(one) > 1 && Score(one) > 0);
        if (isOpen && candidates.Find(one => Fit(one, context.Axes) > 0) is { } dates && searchesDeep
            && !candidates.Concat(VariableFinder.Nested(arrays.Root)).Any(one => Score(one) > 0))
        {
            throw arrays.File.Fault(
                $"holds only dates, in {Words.Printable(dates.Name)}, and no readings. If those are the readings, name "
                + $"them with {ReadKeys.Variable}.");
        }

        var chosen = VariableFinder.Choose(
            arrays, name, ReadKeys.Variable, Score, searchesDeep ? VariableFinder.Nested(arrays.Root) : null);

        // If only a vector is readable, the real data is probably the pickled or complex variable beside it.
        if (name is null && Depth(chosen) < 2 && VariableFinder.FirstUnusable(arrays) is { } refusal)
        {
            throw refusal;
        }

        if (name is null && chosen.Name is not "" && candidates.Count > 1)
        {
            context.Guesses.Add(
                arrays.File,
                $"the data is taken from {chosen.Name}",
                chosen.Name == trained ? "it was so for the model" : "no other array of readings fits as well",
                ReadKeys.Variable);
        }

        return chosen;
    }

    /// <summary>
    /// How many of the axes of a fleet a variable has, counting the levels of cells and groups. -1 when it holds other
    /// things.
    /// </summary>
    public static int Depth(Variable variable) => variable switch
    {
        NumericArray { Count: 0 } => 0,
        NumericArray array => array.Shape.Length > 2 ? array.Rank : array.LongAxes,
        CellArray cells => DepthOver(cells.Items, Math.Max(1, cells.Shape.Count(length => length > 1))),
        VariableGroup group when group.Series() is [_, ..] series =>
            DepthOver(series.Select(member => member.Value), 1),
        _ => -1,
    };

    private static int DepthOver(IEnumerable<Variable> items, int levels)
    {
        var depths = items.Select(Depth).ToList();
        return depths.Count == 0 ? 0 : depths.Min() < 0 ? -1 : depths.Max() + levels;
    }

    /// <summary>
    /// An array with the axes that were given fits best; after that, whatever has more of a fleet's four axes.
    /// </summary>
    private static int Fit(Variable variable, AxisOrder? axes) => (variable, Depth(variable)) switch
    {
        (NumericArray { Count: 0 }, _) => 1,
        (NumericArray, var depth) when depth == axes?.Axes.Count && axes.Has(Axis.Assets) => 20,
        (NumericArray, > 4) => 2,
        (NumericArray, var depth) => 3 + depth,
        (CellArray, > 0 and <= 4 and var depth) => 3 + depth,

        // Numbered matrices are more often separate variables than frames, unless the axes say that each is a stream.
        (VariableGroup, 4) => 7,
        (VariableGroup, 3) when axes is { Axes.Count: 2 } && axes.Has(Axis.Frames) => 6,
        _ => 0,
    };
}
