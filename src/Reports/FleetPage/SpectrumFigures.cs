using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Engine.Models;
using GridCV.Engine.Numerics;
using GridCV.Formats.Waveforms;
using GridCV.Reports.Charts;
using GridCV.Reports.Markup;
using static GridCV.Reports.Markup.ReportText;

namespace GridCV.Reports.FleetPage;

/// <summary>How the spectrum of an asset's waveforms has moved, for the sensor in which a band rose most.</summary>
internal static class SpectrumFigures
{
    private const int MaxColumns = 120;

    /// <summary>The start is the median of up to so many snapshots, as the speed may vary.</summary>
    private const int MaxAtStart = 5;

    /// <summary>The colours span at least this many decibels, so that noise does not look like a rise.</summary>
    private const double MinRange = 10;

    /// <summary>Nothing unless the data is waveforms. The present is the median of a window of snapshots.</summary>
    public static Html Of(Asset asset, Dataset dataset, int window, string? unit)
    {
        if (WaveformRecipe.In(dataset.Metadata) is not { } recipe || dataset.Channels is not { } channels)
        {
            return Html.Empty;
        }

        var rows = channels.Index().DistinctBy(channel => channel.Item).ToDictionary(one => one.Item, one => one.Index);
        int[] RowsOf(string sensor) =>
            [.. recipe.ChannelsOf(sensor).Take(recipe.Bands).Select(name => rows.GetValueOrDefault(name, -1))];
        var spectra = WaveformRecipe.SensorsIn(dataset.Metadata)
            .Select(sensor => new Spectrum(sensor, asset, RowsOf(sensor), Math.Min(window, asset.FrameCount)));
        if (spectra.Where(one => one.Rises.Any(double.IsFinite)).MaxBy(one => one.Rises.Max()) is not { } spectrum)
        {
            return Html.Empty;
        }

        var band = Array.IndexOf(spectrum.Rises, spectrum.Rises.Max());
        var finding = asset.FrameCount == 1 ? "There is only one snapshot so far."
            : spectrum.Rises[band] < 1 ? "No band has risen since the first snapshots."
            : $"The band {recipe.NameOf(band)} has risen most since the first snapshots, "
                + $"by {spectrum.Rises[band]:F0} dB.";

        // Every fourth edge is a round number: 250, 1,000, 4,000.
        var ticks = Enumerable.Range(1, recipe.Bands - 1)
            .Where(edge => Math.Round(2 * Math.Log2(recipe.Edges[edge] / 1000)) % 4 == 0)
            .Select(edge => new AxisTick(edge, Time(recipe.Edges[edge])));
        var hertz = new Axis("Frequency (Hz)", 0, recipe.Bands, [.. ticks]);
        return $"""
            <p class='why'><b>The spectrum of {ReportParts.Name(spectrum.Sensor)}.</b> {finding}</p>
            <div class='figures'><div>{OverTime(spectrum, hertz, dataset.Timeline, unit)}</div>
            <div>{ThenAndNow(spectrum, hertz)}</div></div>
            """;
    }

    /// <summary>Each column shows the newest snapshot up to its age, so that a gap is not drawn as a change.</summary>
    private static Html OverTime(Spectrum spectrum, Axis hertz, Timeline timeline, string? unit)
    {
        var asset = spectrum.Asset;
        var before = asset.FrameNumbers.Span[0] - 1;
        var span = asset.LastFrame - before;
        var columns = Math.Min(span, MaxColumns);
        var rises =
            from band in Enumerable.Range(0, spectrum.Start.Length).Reverse()
            from column in Enumerable.Range(1, columns)
            let position = asset.CountUpTo(before + (int)((long)span * column / columns)) - 1
            select spectrum.Power(position, band) - spectrum.Start[band];
        var raster = new Raster(spectrum.Start.Length, columns, [.. rises]);
        var scale = new HeatImage(0, Math.Ceiling(raster.Values.Append(MinRange).Max()));
        var ages =
            Axis.Between(Heading("Age", unit), timeline.TimeOf(before), timeline.TimeOf(asset.LastFrame), steps: 4);

        // The picture fills the plot, so the axis must not be widened to round numbers.
        var exact = ages with { Min = timeline.TimeOf(before), Max = timeline.TimeOf(asset.LastFrame) };
        var plot = new Plot(exact with { Ticks = [.. ages.Ticks.Where(tick => exact.Covers(tick.Value))] }, hertz);
        return $"""
            {plot.Picture(scale.Over(raster, 100, 100)).ToHtml()}
            {HeatImage.Legend("as at the start", $"{Exact(scale.Max)} dB higher")}
            """;
    }

    private static Html ThenAndNow(Spectrum spectrum, Axis hertz)
    {
        static IEnumerable<PlotPoint> Steps(double[] powers) => powers.Index().Where(band => double.IsFinite(band.Item))
            .SelectMany(band => new PlotPoint[] { new(band.Index, band.Item), new(band.Index + 1, band.Item) });
        return new Plot(hertz, Axis.Linear("Power in the band (dB)", [.. spectrum.Start, .. spectrum.Now], steps: 3))
            .Line(Steps(spectrum.Start), "grey", "at the start")
            .Line(Steps(spectrum.Now), "orange", "now")
            .ToHtml();
    }

    /// <summary>One sensor's band powers.</summary>
    /// <param name="Sensor">Its name.</param>
    /// <param name="Asset">The asset.</param>
    /// <param name="Rows">Each band's row in a frame; -1 if the data lacks it.</param>
    /// <param name="Window">The number of snapshots that make the present.</param>
    private sealed record Spectrum(string Sensor, Asset Asset, int[] Rows, int Window)
    {
        public double[] Start => field ??= Medians(0, Math.Clamp(Asset.FrameCount / 4, 1, MaxAtStart));

        public double[] Now => field ??= Medians(Asset.FrameCount - Window, Window);

        public double[] Rises => field ??= [.. Now.Zip(Start, (now, start) => now - start)];

        public double Power(int position, int band) => Rows[band] < 0 ? double.NaN : Asset.Frame(position)[Rows[band]];

        private double[] Medians(int first, int count) =>
        [
            .. Enumerable.Range(0, Rows.Length).Select(band => Quantiles.Median(Enumerable.Range(first, count)
                .Select(position => Power(position, band)).Where(double.IsFinite).DefaultIfEmpty(double.NaN))),
        ];
    }
}
