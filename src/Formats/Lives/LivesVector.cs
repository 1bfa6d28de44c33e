using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;
using GridCV.Formats.Records;

namespace GridCV.Formats.Lives;

/// <summary>
/// Reads lives from a vector in a MAT, NumPy or HDF5 file, with a vector named like <c>failed</c> beside it if there is
/// one.
/// </summary>
internal static class LivesVector
{
    /// <summary>The names of vectors that are as long as the lives, but are not them.</summary>
    private static readonly string[] OtherVectorNames =
        [.. ColumnNames.Failed, .. ColumnNames.Censored, .. ColumnNames.Group, .. ColumnNames.Asset];

    public static List<LifeRecord> Read(InputFile file, AssetNames assets, ReadContext context)
    {
        using var arrays = ArrayFile.Open(file, context);
        var name = context.Options.LivesVariable;
        var chosen = VariableFinder.Choose(arrays, name, ReadKeys.LivesVariable, variable => LengthOf(variable) switch
        {
            null => 0,
            _ when IsNamed(variable, OtherVectorNames) => 1,
            var length =>
                (length == assets.All.Count ? 4 : 2)
                    + (IsNamed(variable, [.. ColumnNames.Life, .. ColumnNames.Remaining]) ? 1 : 0),
        });
        if (LengthOf(chosen) is null)
        {
            throw file.Fault(
                $"holds the array {VariableFinder.Describe(chosen)}, but lives are a vector with one "
                + "number per asset.");
        }

        if (name is null && VariableFinder.Candidates(arrays.Root).Any(
            one => one.Table is not null && chosen.Name.StartsWith(one.Name + "/", StringComparison.Ordinal)))
        {
            throw file.Fault("holds a pandas table. Save the lives as CSV or Parquet.");
        }

        if (name is null && VariableFinder.Candidates(arrays.Root).Skip(1).Any())
        {
            context.Guesses.Add(
                file,
                $"the lives are taken from {chosen.Name}",
                "its name and length fit best",
                ReadKeys.LivesVariable);
        }

        var lives = ValuesOf(chosen);
        double[]? ReadCompanion(string[] names, string meaning)
        {
            var found = VariableFinder.Candidates(arrays.Root)
                .FirstOrDefault(
                    other => other.Name != chosen.Name && IsNamed(other, names) && LengthOf(other) == lives.Length);
            if (found is not null)
            {
                context.Guesses.Add(
                    file, $"{found.Name} is taken to say {meaning}", "it has that name and the length of the lives");
            }

            return found is null ? null : ValuesOf(found);
        }

        var failed = ReadCompanion(ColumnNames.Failed, "which assets failed")
            ?? ReadCompanion(ColumnNames.Censored, "which assets are censored")?.Select(flag => 1 - flag).ToArray();
        var groups = ReadCompanion(ColumnNames.Group, "each asset's group");

        // A netCDF file names the assets of its lives, which need not be in the data's order.
        var labels = Dimension.Of(chosen, context) is [{ Coordinate: { } coordinate }]
            ? Enumerable.Range(0, coordinate.Length).Select(coordinate.Text).ToList()
            : [];
        var areNamed = labels.Count(label => assets.Find(label) >= 0) == assets.All.Count;
        return [.. lives.Select((life, i) => new LifeRecord(areNamed ? labels[i] : null, life, $"entry {i + 1}")
        {
            Failed = (failed?[i] ?? 1) is (0 or 1) and var flag
                ? flag == 1
                : throw file.Fault($"marks entry {i + 1} as failed or censored with neither 1 nor 0."),
            Group = groups is null ? null : Words.Number(groups[i]),
        })];
    }

    private static bool IsNamed(Variable variable, string[] names) =>
        ColumnNames.Is(variable.Name.Split('.', '/')[^1], names);

    /// <summary>
    /// The length of a vector, or of a cell array or struct field of single numbers. Null for anything else.
    /// </summary>
    private static long? LengthOf(Variable variable) => variable switch
    {
        NumericArray { LongAxes: <= 1, Count: > 0 and <= Limits.Items } array => array.Count,
        CellArray { Items.Count: > 0 } cells when cells.Items.All(item => item is NumericArray { Count: 1 }) =>
            cells.Items.Count,
        VariableGroup { IsAcrossAssets: true, Members: var members } =>
            members.All(member => member.Value is NumericArray { Count: 1 }) ? members.Count : null,
        _ => null,
    };

    private static double[] ValuesOf(Variable variable) => variable switch
    {
        CellArray cells => [.. cells.Items.SelectMany(ValuesOf)],
        VariableGroup group => [.. group.Members.SelectMany(member => ValuesOf(member.Value))],
        _ => ((NumericArray)variable).ReadAll(),
    };
}
