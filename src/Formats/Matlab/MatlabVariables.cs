using GridCV.Formats.Arrays;
using GridCV.Formats.Files;

namespace GridCV.Formats.Matlab;

/// <summary>Names and descriptions that all versions of the MAT format share.</summary>
internal static class MatlabVariables
{
    public const string Sparse = "a sparse matrix. Save it with full()";
    public const string Complex = "complex numbers. Save their real() or abs()";
    public const string Object =
        "a MATLAB object, such as a table or string. Save it with table2array(), or with writetable() as CSV";

    /// <summary>A struct, or for several an array of them, from each one's value of each field.</summary>
    /// <param name="name">The variable's name.</param>
    /// <param name="shape">The shape of the array of structs.</param>
    /// <param name="fields">The names of the fields.</param>
    /// <param name="read">
    /// Given the struct's position, the field's position and the value's name, reads the value.
    /// </param>
    public static Variable Structs(
        string name, int[] shape, IReadOnlyList<string> fields, Func<int, int, string, Variable> read)
    {
        var count = fields.Count == 0 ? 0 : Limits.Count(shape, 1);
        var structs = new List<Variable>();
        for (var i = 0; i < count; i++)
        {
            var own = count == 1 ? name : $"{name}({i + 1})";
            structs.Add(
                new VariableGroup(
                    own, [.. fields.Select((field, position) => (field, read(i, position, $"{own}.{field}")))]));
        }

        return count == 1 ? structs[0] : new CellArray(name, shape, structs);
    }

    public static NumericArray Empty(string name) => NumericArray.Of(name, [0, 0], default);
}
