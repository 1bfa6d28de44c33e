using GridCV.Formats.Context;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Arrays;

/// <summary>An axis that the file has named, as netCDF does.</summary>
/// <param name="Name">Its name, which the arrays that share it have in common.</param>
/// <param name="Length">Its length.</param>
/// <param name="Coordinate">The time, name or number at each position; null if the file has none.</param>
internal sealed record Dimension(string Name, int Length, Column? Coordinate = null)
{
    private static readonly string[] Spatial =
        "x y z i j row column col lat lon latitude longitude height width pixel frequency band rgb".Split(' ');

    /// <summary>Assets or frames, if the file or the names say so.</summary>
    public Axis? Role { get; init; }

    /// <summary>True when its positions are sensors with names.</summary>
    public bool NamesSensors => Role is null && Coordinate?.Kind == ColumnKind.Text;

    /// <summary>An array's dimensions, of which at most one is the assets and one the frames.</summary>
    public static List<Dimension> Of(Variable variable, ReadContext context)
    {
        List<Dimension> all = [.. variable.Dimensions?.Invoke() ?? []];
        int Find(Axis role, string? given, params string[][] names) =>
            given is not null ? all.FindIndex(one => one.IsCalled(given))
            : names.Select(list => all.FindIndex(one => one.Role is null && one.IsNamed(list)))
                .Prepend(all.FindIndex(one => one.Role == role)).FirstOrDefault(found => found >= 0, -1);

        var options = context.Options;
        var time = options.TimeColumn ?? context.Training?[MetadataKeys.TimeColumn];
        var frames = Find(Axis.Frames, time is "none" ? null : time, ColumnNames.Time, ColumnNames.TimeFallback);
        var named = options.AssetColumn ?? context.Training?[MetadataKeys.AssetColumn];
        var assets = Find(Axis.Assets, named, ColumnNames.Asset, [.. ColumnNames.AssetFallback, "station"]);
        if (assets < 0 && frames >= 0 && named is null)
        {
            // Under a name of their own, the assets have names, stand alone before the time, or are one axis too many.
            var isOneTooMany = all.Where((one, i) => i != frames && one.Length > 1).Count() == 3;
            assets = Enumerable.Range(0, all.Count).FirstOrDefault(
                i => i != frames && !all[i].IsNamed([.. Spatial, .. ColumnNames.Tag])
                    && (all[i].NamesSensors || (i, frames) is (0, 1) || isOneTooMany),
                -1);
        }

        return [.. all.Select((one, i) =>
            one with { Role = i == frames ? Axis.Frames : i == assets ? Axis.Assets : null })];
    }

    /// <summary>True when an option with this text names the dimension or its coordinate.</summary>
    public bool IsCalled(string text) => ColumnNames.Matches([Name, Coordinate?.Name ?? ""], text).Length > 0;

    private bool IsNamed(string[] names) => new[] { Name, Name.TrimEnd('s'), Coordinate?.Name ?? "" }
        .Any(name => ColumnNames.Is(name, names));
}
