using System.Text.RegularExpressions;
using GridCV.Engine;
using GridCV.Formats;
using GridCV.Formats.Waveforms;
using GridCV.Reports.FleetPage;

namespace GridCV.Report.Tests;

/// <summary>The frames and the spectra that the fleet's report draws of an urgent asset.</summary>
public sealed class ReadingFiguresTests
{
    private const int Rows = 60, Columns = 80;

    [Fact]
    public void A_small_hot_spot_is_found_though_the_camera_moved_and_the_day_is_colder()
    {
        var newest = Motor(ambient: 15, shift: 2, seed: 2);
        newest[(30 * Columns) + 50] += 8;
        newest[(30 * Columns) + 51] += 10;

        var words = Pages.Words(Frames(Motor(ambient: 20, shift: 0, seed: 1), newest));

        Assert.Matches(@"place \(row 31, columns 51–52\) went from 40\.\d °C to 45\.\d °C.* moved by -5\.0 °C", words);
    }

    [Fact]
    public void No_place_is_outlined_in_noise()
    {
        var figures = Frames(Motor(ambient: 20, shift: 0, seed: 1), Motor(ambient: 30, shift: 1, seed: 2));

        Assert.Contains("No one place has changed", figures);
        Assert.DoesNotContain("<rect", figures);
    }

    [Fact]
    public void Both_frames_are_drawn_on_one_scale()
    {
        // The newest frame's cold part is as warm as the first frame's hot part.
        var figures = Frames(Motor(ambient: 20, shift: 0, seed: null), Motor(ambient: 40, shift: 0, seed: null));
        using var folder = new TempFolder();
        var shades = Regex.Matches(figures, "base64,([^']*)").Take(2).Select(image =>
        {
            File.WriteAllBytes(folder["frame.png"], Convert.FromBase64String(image.Groups[1].Value));
            return DatasetReader.Read(folder["frame.png"]).Dataset.Assets[0].Values.ToArray().Distinct().ToList();
        }).ToList();

        Assert.Equal(shades[0].Max(), shades[1].Min());
        Assert.True(shades[0].Min() < shades[0].Max() && shades[1].Min() < shades[1].Max());
        Assert.Matches("20.0 °C +60.0 °C", Pages.Words(figures));
    }

    [Fact]
    public void The_fleets_report_of_images_has_the_frames() =>
        Assert.Contains("First and newest frames", Pages.Fleet(Sweeps.Of("images").Model, Fleets.Heat()));

    [Fact]
    public void A_cold_day_is_not_listed_region_by_region()
    {
        var fleet = Fleets.Heat();
        var asset = fleet.Assets[0];
        var cold = asset.WithFrames(asset.FrameNumbers, asset.Values.ToArray().Select(value => value - 5).ToArray());

        var words = Pages.Words(Pages.Fleet(Sweeps.Of("images").Model, fleet.With([cold])));

        Assert.Contains("Much of the frame is warmer or colder than normal", words);
        Assert.DoesNotContain("low at", words);
    }

    [Fact]
    public void The_band_that_rose_most_is_named_in_hertz_and_its_sensors_name_stays_text()
    {
        var recipe = new WaveformRecipe(8000, 256);
        List<string> channels = [.. recipe.ChannelsOf("x"), .. recipe.ChannelsOf("<y>")];
        var rising = channels.IndexOf("<y> 2000-2828 Hz");
        var values =
            Enumerable.Range(0, 3).SelectMany(frame => channels.Select((_, at) => at == rising ? 6.0 * frame : -20));
        int[] numbers = [1, 2, 9];
        var data = new Dataset(channels.Count, 1, [new Asset("pump", numbers, values.ToArray())])
        {
            Channels = channels,
            Metadata = new Dictionary<string, string>
            {
                ["sampleRate"] = "8000",
                ["segmentLength"] = "256",
                ["sensors"] = "x\n<y>",
            },
        };

        var figures = SpectrumFigures.Of(data.Assets[0], data, window: 1, unit: null).ToString();

        Assert.Contains(
            "spectrum of <y>. The band 2000-2828 Hz has risen most since the first snapshots, by 12 dB",
            Pages.Words(figures));
        Assert.Contains("Frequency (Hz) against Age", figures);
        Assert.DoesNotContain("<y>", figures);
    }

    /// <summary>A block that is 20 degrees warmer than its background. Without a seed it has no noise.</summary>
    private static double[] Motor(double ambient, int shift, int? seed)
    {
        var random = new Random(seed ?? 0);
        return [.. Enumerable.Range(0, Rows * Columns).Select(at =>
            ambient + (seed is null ? 0 : 0.3 * random.NextDouble())
            + (at / Columns is > 15 and < 45 && (at % Columns) - shift is > 20 and < 60 ? 20 : 0))];
    }

    private static string Frames(double[] first, double[] newest)
    {
        int[] numbers = [1, 2];
        var data = new Dataset(Rows, Columns, [new Asset("pump", numbers, first.Concat(newest).ToArray())])
        {
            Metadata = new Dictionary<string, string> { ["temperatures"] = "celsius" },
        };
        return FrameFigures.Of(data.Assets[0], data, ageUnit: null).ToString();
    }
}
