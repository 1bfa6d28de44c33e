using System.Text.RegularExpressions;
using GridCV.Formats.Files;

namespace GridCV.Formats.Arrays;

/// <summary>
/// Follows a path such as <c>rigs.cycle.data.temperature</c> into nested structs, cells and groups. A field of an
/// array of structs is that field of each, and <c>*</c> stands for all the members that are numbered alike.
/// </summary>
internal static partial class VariablePath
{
    /// <summary>Stands for the field of a struct that lacks it: a missing frame, or an asset with no frames.</summary>
    private static readonly NumericArray Absent = NumericArray.Of("", [0, 0], default);

    /// <summary>The variable at a path below this one; null if there is none.</summary>
    public static Variable? Follow(Variable start, string path)
    {
        var steps = Step().Matches(path);
        return steps.Count is > 0 and <= 2 * Limits.Depth
            ? steps.Aggregate(
                (Variable?)start, (variable, step) => variable is null ? null : Take(variable, step.Value))
            : null;
    }

    /// <summary>All the fields below a variable, at any depth, each gathered over the structs that have it.</summary>
    public static IEnumerable<Variable> Fields(Variable parent) =>
        KeysOf(parent).Distinct().Select(key => Take(parent, key)).OfType<Variable>()
            .SelectMany(field => Fields(field).Prepend(field));

    private static IEnumerable<string> KeysOf(Variable variable) => variable switch
    {
        VariableGroup { IsAcrossAssets: true } across => across.Members.SelectMany(member => KeysOf(member.Value)),
        VariableGroup group
            when group.Series() is [_, _, ..] series && series.TrueForAll(one => one.Value is not NumericArray) =>
            group.Members.Except(series).Select(member => member.Key).Prepend("*"),
        VariableGroup group => group.Members.Select(member => member.Key),
        CellArray cells => cells.Items.SelectMany(KeysOf),
        _ => [],
    };

    private static Variable? Take(Variable variable, string step)
    {
        var name = step is ['(' or '{', ..] ? variable.Name + step : $"{variable.Name}.{step}".TrimStart('.');
        switch (variable)
        {
            case not null when step is "(:)" or "{:}":
                return variable;
            case VariableGroup { IsAcrossAssets: true } across:
                return TakeOfEach(across.Members.Select(member => member.Value), step) is { } values
                    ? across with { Name = name, Members = [.. across.Members.Select(one => one.Key).Zip(values)] }
                    : null;
            case VariableGroup group when step is "*":
                return group.Series() is [_, ..] series
                    ? new VariableGroup(name, series) { IsAcrossAssets = true }
                    : null;
            case VariableGroup group:
                return step is "(1)" ? group : group.Members.FirstOrDefault(member => member.Key == step).Value;
            case CellArray cells when step is ['(' or '{', .. var digits, _] && int.TryParse(digits, out var number):
                return cells.Items.ElementAtOrDefault(number - 1);
            case CellArray cells:
                return TakeOfEach(cells.Items, step) is { } items ? new CellArray(name, cells.Shape, items) : null;
            default:
                return null;
        }
    }

    /// <summary>Null when none of the items has what the step names.</summary>
    private static List<Variable>? TakeOfEach(IEnumerable<Variable> items, string step)
    {
        var taken = items.Select(item => Take(item, step)).ToList();
        return taken.Exists(item => item is not null) ? taken.ConvertAll(item => item ?? Absent) : null;
    }

    [GeneratedRegex(@"[({]([0-9]{1,9}|:)[)}]|[^./(){}]+")]
    private static partial Regex Step();
}
