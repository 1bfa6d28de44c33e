using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Streams;

/// <summary>Picks the variable of a file that holds the data.</summary>
internal static class DataVariable
{
    public static Variable Choose(ArrayFile arrays, ReadContext context)
    {
        var name = context.Options.Variable;
        context.SaveSetting(MetadataKeys.Variable, arrays.File.Format.HoldsArrays ? name : null);
        var trained = context.Training?[MetadataKeys.Variable];
        var chosen = VariableFinder.Choose(
            arrays,
            name,
            ReadKeys.Variable,
            variable => Fit(variable, context.Axes) is var fit and > 0
                ? (2 * fit) + (variable.Name == trained ? 1 : 0)
                : 0);

        // If only a vector is readable, the real data is probably the pickled or complex variable beside it.
        if (name is null && Depth(chosen) < 2 && VariableFinder.FirstUnusable(arrays) is { } refusal)
        {
            throw refusal;
        }

        if (name is null && chosen.Name is not "" && VariableFinder.Candidates(arrays.Root).Skip(1).Any())
        {
            context.Notices.Add(
                arrays.File, $"the data is taken from {chosen.Name}. {ReadKeys.Variable} names another array.");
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
        VariableGroup group => DepthOver(Series(group).Select(member => member.Value), 1),
        _ => -1,
    };

    /// <summary>The members that are named alike but for a number, such as unit1, unit2...; else none.</summary>
    public static List<(string Key, Variable Value)> Series(VariableGroup group)
    {
        if (group.IsAcrossAssets)
        {
            return [.. group.Members];
        }

        var fewest = group is { Members.Count: 1, Name: not "" } ? 1 : 2;
        var series = group.Members.Where(member => member.Key.Any(char.IsAsciiDigit))
            .GroupBy(member => Labels.WithoutDigits(member.Key)).MaxBy(alike => alike.Count());
        return series?.Count() >= fewest ? [.. series.OrderBy(member => member.Key, NaturalOrder.Instance)] : [];
    }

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
