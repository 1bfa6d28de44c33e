using GridCV.Reports.Markup;

namespace GridCV.Reports.Charts;

/// <summary>A point in the units of a plot's axes.</summary>
internal sealed record PlotPoint(double X, double Y);

/// <summary>
/// An SVG plot. Marks are placed in percentages of the plotting area and text is sized in pixels, so one drawing suits
/// any width. A style is a list of classes from the style sheet; a mark with a label enters the legend.
/// </summary>
internal sealed class Plot(Axis x, Axis y)
{
    private readonly Html _shapes = Html.Empty;
    private readonly Html _dots = Html.Empty;
    private readonly List<Html> _keys = [];

    public Plot Line(IEnumerable<PlotPoint> points, string style, string? label = null)
    {
        _shapes.Add($"<polyline class='line {style}' points='{Coordinates(points)}'/>");
        return Key($"line {style}", label);
    }

    /// <summary>A dashed line to compare the data with.</summary>
    public Plot Reference(PlotPoint from, PlotPoint to, string? label = null) => Line([from, to], "ink dashed", label);

    /// <summary>The area between two curves, both given from left to right.</summary>
    public Plot Band(IEnumerable<PlotPoint> lower, IEnumerable<PlotPoint> upper, string style, string? label = null)
    {
        _shapes.Add($"<polygon class='band {style}' points='{Coordinates(lower.Concat(upper.Reverse()))}'/>");
        return Key($"band {style}", label);
    }

    /// <summary>The area between a curve and the foot of the plot.</summary>
    public Plot Area(IReadOnlyList<PlotPoint> curve, string style, string? label = null) =>
        curve.Count == 0 ? this : Band([new(curve[0].X, y.Min), new(curve[^1].X, y.Min)], curve, style, label);

    public Plot Dots(IEnumerable<PlotPoint> points, string style, string? label = null, double radius = 3.5)
    {
        var present = points.ToList();
        var circles =
            Html.Each(present, point => $"<circle cx='{Across(point.X)}%' cy='{Down(point.Y)}%' r='{radius}'/>");
        _dots.Add($"<g class='dots {style}'>{circles}</g>");
        return Key($"dots {style}", present.Count > 0 ? label : null);
    }

    /// <summary>Fills the plotting area with a picture.</summary>
    public Plot Picture(Html picture)
    {
        _shapes.Add(picture);
        return this;
    }

    public Plot Key(string style, string? label)
    {
        if (label is not null)
        {
            _keys.Add(ReportParts.Key(style, label));
        }

        return this;
    }

    public Html ToHtml() => $"""
        <div class='axis'>{y.Title}</div>
        <div class='plot'><svg role='img' aria-label='{y.Title} against {x.Title}'>
        <g class='x'>{Html.Each(x.Ticks, XTick)}</g>
        <g class='y'>{Html.Each(y.Ticks, YTick)}</g>
        <svg viewBox='0 0 100 100' preserveAspectRatio='none'>{_shapes}</svg>{_dots}</svg></div>
        <div class='axis'>{x.Title}</div>{Legend()}
        """;

    private Html Legend() => Html.When(_keys.Count > 0, $"<div class='legend'>{Html.Each(_keys, key => key)}</div>");

    private Html XTick(AxisTick tick)
    {
        var at = Across(tick.Value);
        return $"<line x1='{at}%' x2='{at}%' y2='100%'/><text x='{at}%' y='100%' dy='17'>{tick.Label}</text>";
    }

    private Html YTick(AxisTick tick)
    {
        var at = Down(tick.Value);
        return $"<line y1='{at}%' y2='{at}%' x2='100%'/><text x='-7' y='{at}%' dy='4'>{tick.Label}</text>";
    }

    private Html Coordinates(IEnumerable<PlotPoint> points) =>
        Html.Each(points, point => $"{Across(point.X)},{Down(point.Y)} ");

    private double Across(double value) => x.PercentAlong(value);

    private double Down(double value) => 100 - y.PercentAlong(value);
}
