using GridCV.Engine;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Arrays;

/// <summary>Finds the variable that is meant among those of a file.</summary>
internal static class VariableFinder
{
    /// <summary>The variable with this name; or, without a name, the only one that fits best.</summary>
    /// <param name="arrays">The file.</param>
    /// <param name="name">What the user asked for.</param>
    /// <param name="option">The option that names a variable.</param>
    /// <param name="fit">How well a variable fits the purpose; 0 when it does not.</param>
    public static Variable Choose(ArrayFile arrays, string? name, OptionKey option, Func<Variable, int> fit) => Choose(
        arrays, name, option, () => ByFit(Candidates(arrays.Root).Prepend(arrays.Root), fit).FirstOrDefault([]));

    /// <summary>The variables that fit at all, in groups that fit equally well, the best first.</summary>
    public static IEnumerable<List<Variable>> ByFit(IEnumerable<Variable> variables, Func<Variable, int> fit) =>
        variables.GroupBy(fit).Where(group => group.Key > 0).OrderByDescending(group => group.Key)
            .Select(group => group.ToList());

    /// <summary>The variable with this name; or, without a name, the only one that a search finds.</summary>
    public static Variable Choose(ArrayFile arrays, string? name, OptionKey option, Func<List<Variable>> search)
    {
        var file = arrays.File;
        if (arrays.Root.Members is [("", var unnamed)])
        {
            return unnamed is OtherVariable unusable ? throw Unusable(file, unusable) : unnamed;
        }

        if (name is not null)
        {
            return Find(arrays.Root, name) switch
            {
                null => throw file.Fault($"has nothing named {Words.Quote(name)}. It holds {Contents(arrays.Root)}."),
                OtherVariable other => throw Unusable(file, other),
                var found => found,
            };
        }

        var best = search();
        return best switch
        {
            [var only] => only,
            [] when arrays.Root.Members is [(_, OtherVariable lone)] => throw Unusable(file, lone),
            [] => throw FirstUnusable(arrays) ?? file.Fault(
                $"holds no array that fits: it has {Contents(arrays.Root)}. {option} names an array or a cell's item."),
            _ => throw file.Fault(
                $"holds several arrays that fit: {Words.Some(best.Select(Describe), 10)}. Choose one with {option}."),
        };
    }

    /// <summary>
    /// The refusal of the first variable that may be the data in a form that is not read; null if there is none.
    /// </summary>
    public static InputException? FirstUnusable(ArrayFile arrays) =>
        arrays.Root.Members.Select(member => member.Value).OfType<OtherVariable>()
            .Where(other => !other.What.StartsWith(OtherVariable.Text, StringComparison.Ordinal))
            .Select(other => Unusable(arrays.File, other)).FirstOrDefault();

    /// <summary>The variable that a name stands for; null if there is none.</summary>
    public static Variable? Find(VariableGroup root, string name)
    {
        name = name.Trim().TrimStart('/');
        if (Candidates(root).Concat(Everything(root)).Prepend(root).FirstOrDefault(variable => variable.Name == name)
            is { } exact)
        {
            return exact;
        }

        // A member of a struct or group may be called by its own name, if that is unique.
        var endings = Candidates(root).Where(variable => variable.Name.Split('.', '/')[^1] == name).ToList();
        if (endings.Count == 1)
        {
            return endings[0];
        }

        // So may the end of a longer path, which is how files that each name their struct differently are read alike.
        return VariablePath.Follow(root, name)
            ?? (VariablePath.Fields(root).Select(field => VariablePath.Follow(field, name)).OfType<Variable>().Take(2)
                .ToList() is [var only] ? only : null);
    }

    /// <summary>The fields that lie too deep in structs to be among the <see cref="Candidates"/>.</summary>
    public static IEnumerable<Variable> Nested(VariableGroup root)
    {
        // A slash and a dot both separate the steps of a path.
        static string PathOf(Variable variable) => variable.Name.Replace('/', '.');

        return VariablePath.Fields(root).ExceptBy(Candidates(root).Select(PathOf), PathOf);
    }

    public static string Describe(Variable variable) =>
        (variable.Name is "" ? "" : variable.Name + " ") + variable switch
        {
            NumericArray array => $"({Words.Shape(array.Shape)})",
            CellArray cells => $"({Words.Shape(cells.Shape)} cells)",
            VariableGroup group => $"({Words.Count(group.Members.Count, "member")})",
            _ => $"({((OtherVariable)variable).What.Split('.')[0]})",
        };

    /// <summary>
    /// The variables and their members. A field of an array of structs is offered as one cell array: <c>rig.frames</c>.
    /// </summary>
    public static IEnumerable<Variable> Candidates(Variable parent) => parent switch
    {
        VariableGroup { IsAcrossAssets: true } => [],
        VariableGroup group =>
            group.Members.SelectMany(member => Candidates(member.Value).Prepend(member.Value))
                .Concat(SharedMembers(group)),
        CellArray { Items: [VariableGroup first, ..] } cells => first.Members
            .Select((member, position) => FieldOf(cells, member.Key, position)).OfType<CellArray>()
            .SelectMany(field => Candidates(field).Prepend(field)),
        _ => [],
    };

    /// <summary>
    /// With a group per asset, a member that all of them have is offered across them: <c>*/frames</c>.
    /// </summary>
    private static IEnumerable<Variable> SharedMembers(VariableGroup parent)
    {
        var groups = parent.Members.Where(member => member.Value is VariableGroup)
            .OrderBy(member => member.Key, NaturalOrder.Instance).ToList();
        return from owner in groups
               from member in ((VariableGroup)owner.Value).Members
               group (owner.Key, member.Value) by member.Key into shared
               where groups.Count > 1 && shared.Count() == groups.Count
               select new VariableGroup($"{parent.Name}/*/{shared.Key}".TrimStart('/'), [.. shared])
               {
                   IsAcrossAssets = true,
               };
    }

    private static CellArray? FieldOf(CellArray cells, string key, int position)
    {
        var values = new List<Variable>();
        foreach (var item in cells.Items)
        {
            if (item is not VariableGroup { Members: var members } || position >= members.Count
                || members[position].Key != key)
            {
                return null;
            }

            values.Add(members[position].Value);
        }

        return new CellArray($"{cells.Name}.{key}", cells.Shape, values);
    }

    private static IEnumerable<Variable> Everything(Variable parent) => (parent switch
    {
        VariableGroup group => group.Members.Select(member => member.Value),
        CellArray cells => cells.Items,
        _ => [],
    }).SelectMany(child => Everything(child).Prepend(child));

    private static string Contents(VariableGroup root) =>
        root.Members.Count == 0 ? "nothing" : Words.Some(Candidates(root).Concat(Nested(root)).Select(Describe), 20);

    public static InputException Unusable(InputFile file, OtherVariable other) =>
        file.Fault(Words.Printable(
            $"is not supported: {(other.Name is "" ? "it" : other.Name)} holds {other.What}."));
}
