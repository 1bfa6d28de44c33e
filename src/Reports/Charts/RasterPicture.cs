using GridCV.Engine.Models;
using GridCV.Reports.Markup;

namespace GridCV.Reports.Charts;

/// <summary>Draws a raster as one SVG path per colour, with neighbours of one colour in a row joined.</summary>
internal static class RasterPicture
{
    private static readonly string[] Shades = ["s0", "s1", "s2", "s3", "s4", "s5", "s6", "s7"];

    /// <summary>The style of a value from 0 (faint) to 1 (strong).</summary>
    public static string Shade(double strength) =>
        Shades[strength > 0 ? (int)Math.Min(strength * Shades.Length, Shades.Length - 1) : 0];

    /// <summary>The legend of <see cref="Shade"/>.</summary>
    public static Html Ramp(string faint, string strong) => $"""
        <div class='legend'><span class='ramp'>{faint} {Html.Each(Shades, shade => $"<i class='{shade}'></i>")}
        {strong}</span>
        </div>
        """;

    /// <summary>With square cells, as an image of the asset.</summary>
    public static Html Image(Raster raster, string description) => $"""
        <svg class='raster image' viewBox='0 0 {raster.Columns} {raster.Rows}' role='img' aria-label='{description}'>
        {Paths(raster, Shade)}</svg>
        """;

    /// <summary>Stretched over a plot. A value without a style is left blank.</summary>
    public static Html Stretched(Raster raster, Func<double, string?> style) => $"""
        <svg class='raster' viewBox='0 0 {raster.Columns} {raster.Rows}'
        preserveAspectRatio='none'>{Paths(raster, style)}</svg>
        """;

    private static Html Paths(Raster raster, Func<double, string?> styleOf)
    {
        var paths = new Dictionary<string, Html>();
        for (var row = 0; row < raster.Rows; row++)
        {
            var values = raster.Values.AsSpan(row * raster.Columns, raster.Columns);
            for (int start = 0, end; start < values.Length; start = end)
            {
                var style = styleOf(values[start]);
                for (end = start + 1; end < values.Length && styleOf(values[end]) == style;)
                {
                    end++;
                }

                if (style is not null)
                {
                    var path = paths.GetValueOrDefault(style) ?? (paths[style] = Html.Empty);
                    path.Add($"M{start} {row}H{end}v1H{start}z");
                }
            }
        }

        return Html.Each(paths.Keys, style => $"<path class='{style}' d='{paths[style]}'/>");
    }
}
