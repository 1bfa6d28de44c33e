using GridCV.Engine;

namespace GridCV.Formats.Tests;

/// <summary>One fleet of waveforms in many forms, with what SciPy measures of it. It is written once.</summary>
public sealed class WrittenWaveforms : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Lazy<string> _root;

    public WrittenWaveforms() => _root = new(() =>
    {
        Writers.Run("write_waveforms.py", _folder.Root);
        return _folder.Root;
    });

    internal string this[string name] => Path.Combine(_root.Value, name);

    public void Dispose() => _folder.Dispose();
}

public sealed class WaveformTests(WrittenWaveforms written) : IClassFixture<WrittenWaveforms>, IDisposable
{
    private static readonly ReadOptions Rated = new() { SampleRate = 8000 };

    private readonly Files _files = new();

    [Fact]
    public void Every_form_that_states_its_rate_gives_what_SciPy_measures() =>
        Expect.Each(Forms("rated"), NameOf, path => AssertAsSciPy(path, DatasetReader.Read(path).Dataset));

    [Fact]
    public void Every_other_form_gives_it_with_a_rate_and_again_for_its_model() =>
        Expect.Each([.. Forms("bare"), .. Forms("headed")], NameOf, path =>
        {
            var data = DatasetReader.Read(path, null, Rated).Dataset;
            AssertAsSciPy(path, data);
            AssertAsSciPy(path, DatasetReader.Read(path, null, Files.For(data)).Dataset);
        });

    [Fact]
    public void No_form_is_taken_for_an_image_without_a_rate() => Expect.Each(
        Forms("bare"), NameOf, path => Expect.Refused(() => DatasetReader.Read(path), "sample-rate"));

    [Fact]
    public void The_published_bearings_are_read_without_their_clocks()
    {
        var read = DatasetReader.Read(Needs.PublicData("bearings"), null, new() { SampleRate = 25_600 });
        var first = File.ReadLines(Needs.PublicData("bearings/Bearing1_1/acc_00060.csv"))
            .Select(line => double.Parse(line.Split(',')[5], null)).ToList();

        Assert.Equal((6, 46), (read.Dataset.Assets.Count, read.Dataset.Rows));
        Assert.Equal(60, read.Dataset.Assets[0].FrameNumbers.Span[0]);
        Assert.Equal(first.Average(), Value(read.Dataset, "sensor 2 mean"), 1e-12);
        Expect.Noticed(read, "columns 1, 2, 3, 4 are left out");
    }

    [Fact]
    public void A_tone_is_in_the_band_that_names_it()
    {
        var data = DatasetReader.Read(Snapshot("tone.csv", "x", at => $"{2 * Tone(at)}"), null, Rated).Dataset;

        // A sine of amplitude 2 has the power 2.
        Assert.Equal(10 * Math.Log10(2), Value(data, "x 1000-1414 Hz"), 0.01);
        Assert.InRange(Value(data, "x 2000-2828 Hz"), -140, -60);
    }

    [Fact]
    public void Another_rate_is_refused()
    {
        var wav = written["rated/wav16"];
        var slower = DatasetReader.Read(written["bare/npy"], null, new() { SampleRate = 4000 }).Dataset;

        Expect.Refused(() => DatasetReader.Read(wav, null, Files.For(slower)), "8000 Hz", "trained at 4000 Hz");
        Expect.Refused(() => DatasetReader.Read(written["rated/seconds"], null, Files.For(slower)), "8000 Hz");
        Expect.Refused(() => DatasetReader.Read(written["bare/npy"], null, Files.For(slower, Rated)), "trained at");
        Expect.Refused(() => DatasetReader.Read(wav, null, new() { SampleRate = 4000 }), "8000 Hz", "sample-rate");
        Expect.Refused(() => DatasetReader.Read(wav, null, new() { SampleRate = 0 }), "above zero");
        Assert.Contains(
            "gives another rate",
            Assert.Single(DatasetReader.Read(written["rated/seconds"], null, new() { SampleRate = 4000 }).Cautions));
    }

    [Fact]
    public void A_models_sensors_are_found_by_name_or_by_position()
    {
        var named = DatasetReader.Read(written["rated/seconds"]).Dataset;
        var swapped = Snapshot("swapped.csv", "y,x", at => $"{Tone(at)},{3 * Tone(at)}");
        var second = DatasetReader.Read(written["bare/split-clock"], null, Rated with { Channels = "6" }).Dataset;

        Assert.Equal(3, Value(DatasetReader.Read(swapped, null, Files.For(named)).Dataset, "x peak"), 0.01);
        Expect.SameFrames(named, DatasetReader.Read(written["rated/wav16"], null, Files.For(named)).Dataset);
        Assert.Equal(Value(named, "y RMS"), Value(second, "sensor 1 RMS"));
        Expect.SameFrames(second, DatasetReader.Read(written["bare/split-clock"], null, Files.For(second)).Dataset);
        Expect.Refused(() => DatasetReader.Read(written["bare/one-column"], null, Files.For(named)), "2 sensors");
        var other = Snapshot("other.csv", "y,z", at => $"{Tone(at)},{Tone(at)}");
        Expect.Refused(() => DatasetReader.Read(other, null, Files.For(named)), "(y, z)");
    }

    [Fact]
    public void A_dead_sensor_is_missing_and_a_set_speed_keeps_only_its_mean()
    {
        Snapshot("a/1.csv", "rpm,x", at => $"1500,{Tone(at)}");
        Snapshot("a/2.csv", "rpm,x", _ => "1800,0");
        Snapshot("a/3.csv", "rpm,x", _ => "0,0");

        var data = DatasetReader.Read(_files.Root, null, Rated).Dataset;

        Assert.Equal(["rpm mean"], data.Channels!.Where(name => name.StartsWith("rpm", StringComparison.Ordinal)));
        Assert.Equal([1, 2], data.Assets[0].FrameNumbers.ToArray());
        Assert.Equal((1800, double.NaN), (Value(data, "rpm mean", 1), Value(data, "x RMS", 1)));
    }

    [Fact]
    public void Profiles_and_spectra_stay_images_and_a_doubtful_one_is_warned_of()
    {
        var random = new Random(1);
        ReadResult Read(Func<int, double> value, ReadOptions? options = null)
        {
            Snapshot("a/1.csv", "", at => $"{value(at)}");
            Snapshot("a/2.csv", "", at => $"{value(at)}");
            return DatasetReader.Read(_files.Root, null, options);
        }

        ReadResult[] images =
        [
            Read(at => Math.Sin(at / 80.0) + (0.1 * random.NextDouble())),
            Read(at => random.NextDouble() + (at % 50 == 0 ? 200 : 0)),
            Read(Tone, new() { Layout = DataLayout.Matrix }),
        ];

        Assert.All(images, read => Assert.Equal((512, 0), (read.Dataset.Rows, read.Cautions.Count)));
        Assert.Contains("sample-rate", Assert.Single(Read(at => 2048 + Tone(at)).Cautions));
    }

    [Theory]
    [InlineData(400, 30, 6, 0)]
    [InlineData(400, 30, 6, 300)]
    [InlineData(20, 600, 6, 0)]
    public void Many_assets_or_frames_of_noisy_readings_are_not_samples(int assets, int frames, int width, double level)
    {
        var random = new Random(1);
        var values = Enumerable.Range(0, assets * frames * width * 2).Select(_ => level + random.NextDouble() - 0.5);
        var path = _files.Npy("fleet.npy", $"{assets}, {frames}, {width}, 2", [.. values]);

        var read = DatasetReader.Read(path);

        Assert.Equal((assets, frames, width), (read.Dataset.Assets.Count, read.Dataset.Frames, read.Dataset.Rows));
        Assert.Empty(read.Cautions);
    }

    [Fact]
    public void Damage_and_options_that_do_not_apply_are_refused()
    {
        var wav = File.ReadAllBytes(written["rated/wav16/1/snap1.wav"]);
        Snapshot("short/a/1.csv", "x", at => $"{Tone(at)}");
        Snapshot("short/a/2.csv", "x", at => $"{Tone(at)}", samples: 100);
        object Read(string path) => DatasetReader.Read(Path.Combine(_files.Root, path), null, Rated);

        Expect.Refused(() => Read("short"), "2.csv", "100 samples");
        Expect.Refused(() => Read(Snapshot("few.csv", "x", at => $"{Tone(at)}", 20)), "at least 64");
        Expect.Refused(() => Read(Snapshot("word.csv", "x", at => at == 450 ? "over" : $"{Tone(at)}")), "line 452");
        Expect.Refused(() => Read(Snapshot("early.csv", "x", at => at == 2 ? "over" : $"{Tone(at)}")), "line 4");
        Expect.Refused(() => Read(Snapshot("sign.csv", "x,y", at => $"{Tone(at)},1{(at % 2 > 0 ? "-" : "")}")), "1-");
        Expect.Refused(() => Read(Snapshot("cut.csv", "x,y", at => at == 511 ? "1" : $"{Tone(at)},0.5")), "cut off");
        Expect.Refused(() => Read(_files.Bytes("cut.wav", wav[..^100])), "cut off");
        Expect.Refused(() => Read(_files.Bytes("law.wav", [.. wav[..20], 7, .. wav[21..]])), "compressed");
        Expect.Refused(() => Read(_files.Bytes("flir.fff", Flir.Ramp().Fff())), "where a waveform belongs");
        Expect.Refused(() => DatasetReader.Read(written["bare/npy"], null, Rated with { Bin = "2" }), "as waveforms");
    }

    [Theory]
    [InlineData("rated/wav16/1/snap1.wav")]
    [InlineData("rated/wav24/1/snap1.wav")]
    [InlineData("rated/wav-extensible/1/snap1.wav")]
    [InlineData("rated/stamps/1/snap1.csv")]
    [InlineData("rated/mat-fs/1/snap1.mat")]
    [InlineData("bare/split-clock/1/snap1.csv")]
    [InlineData("headed/one-asset-text/1.csv")]
    [InlineData("bare/fleet-fortran.npy")]
    [InlineData("bare/cells.mat")]
    public Task A_damaged_file_is_read_or_refused(string name) =>
        Fuzz.Run(File.ReadAllBytes(written[name]), path => DatasetReader.Read(path, null, Rated));

    public void Dispose() => _files.Dispose();

    private static string NameOf(string form) => Path.GetFileName(form);

    private static double Tone(int sample) => Math.Sin(2 * Math.PI * 1200 * sample / 8000);

    private static double Value(Dataset data, string channel, int frame = 0) =>
        data.Assets[0].Frame(frame)[data.Channels!.ToList().IndexOf(channel)];

    private string[] Forms(string kind) => Directory.GetFileSystemEntries(written[kind]);

    private string Snapshot(string name, string header, Func<int, string> row, int samples = 512) =>
        _files.Text(name, string.Join('|', Enumerable.Range(0, samples).Select(row).Prepend(header)));

    private void AssertAsSciPy(string form, Dataset data)
    {
        var expected = DatasetReader.Read(written["expected.npy"]).Dataset;
        var sensors = NameOf(form).StartsWith("one", StringComparison.Ordinal) ? 1 : 2;
        Assert.Equal((2, 3, sensors * expected.Columns), (data.Assets.Count, data.Frames, data.Rows));
        foreach (var (want, got) in expected.Assets.Zip(data.Assets))
        {
            Assert.Equal(
                Enumerable.Range(0, 3).SelectMany(frame => want.Frame(frame)[..data.Rows].ToArray()),
                got.Values.ToArray(),
                (one, other) => Math.Abs(one - other) < 1e-9);
        }
    }
}
