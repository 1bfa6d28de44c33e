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
        var chosen = VariableFinder.Choose(arrays, name, ReadKeys.Variable, () => Search(arrays, trained, context));

        // If only a vector is readable, the real data is probably the pickled or complex variable beside it.
        if (name is null && Depth(chosen) < 2 && VariableFinder.FirstUnusable(arrays) is { } refusal)
        {
            throw refusal;
        }

        if (name is null && VariableFinder.Candidates(arrays.Root).OfType<OtherVariable>()
            .FirstOrDefault(other => other.Rank >= Math.Max(1, Depth(chosen))) is { } unread)
        {
            throw VariableFinder.Unusable(arrays.File, unread);
        }

        if (name is null && chosen.Name is not "" && VariableFinder.Candidates(arrays.Root).Skip(1).Any())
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

    /// <summary>The variables that fit best, but for those that hold only dates.</summary>
    private static List<Variable> Search(ArrayFile arrays, string? trained, ReadContext context)
    {
        var dates = new List<Variable>();
        List<Variable> Best(IEnumerable<Variable> variables)
        {
            var groups = VariableFinder.ByFit(
                variables,
                one => Fit(one, context.Axes) is > 0 and var fit ? (2 * fit) + (one.Name == trained ? 1 : 0) : 0);
            foreach (var group in groups)
            {
                var byDates = group.ToLookup(one => one.Name != trained && DateVariables.HoldsOnlyDates(one));
                dates.AddRange(byDates[true]);
                if (byDates.Contains(false))
                {
                    return [.. byDates[false]];
                }
            }

            return [];
        }

        // Fields deep in structs are searched only when all that lies nearer the top is lists of single numbers.
        var near = VariableFinder.Candidates(arrays.Root).Prepend(arrays.Root).ToList();
        var best = Best(near);
        if (best is not [NumericArray { Count: > 1 }] && best.TrueForAll(one => Depth(one) <= 1))
        {
            best = Best(near.Concat(VariableFinder.Nested(arrays.Root)));
        }

        return best is [] && dates is [var first, ..]
            ? throw arrays.File.Fault(
                $"holds only dates, in {Words.Printable(first.Name)}, and no readings. If those are the readings, name "
                + $"them with {ReadKeys.Variable}.")
            : best;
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
