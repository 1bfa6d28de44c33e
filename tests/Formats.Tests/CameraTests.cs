using GridCV.Formats.Options;

namespace GridCV.Formats.Tests;

/// <summary>Radiometric files give temperatures, or a warning that they do not.</summary>
public sealed class CameraTests : IDisposable
{
    private const string NotRead = "were read, and not the temperatures";

    private static readonly Dictionary<string, Func<byte[]>> Forms = new()
    {
        ["fff"] = () => Flir.Ramp().Fff(),
        ["fff-big-endian"] = () => (Flir.Ramp() with { IsBigEndian = true }).Fff(),
        ["jpeg"] = () => Flir.Ramp().Jpeg(),
        ["jpeg-big-endian"] = () => (Flir.Ramp() with { IsBigEndian = true }).Jpeg(),
        ["jpeg-png"] = () => (Flir.Ramp() with { PngIsBigEndian = true }).Jpeg(),
        ["jpeg-png-swapped"] = () => (Flir.Ramp() with { PngIsBigEndian = false }).Jpeg(),
        ["jpeg-shuffled"] = () => Flir.Picture([Flir.Exif(new(2024, 1, 1)), .. Flir.Ramp().Segments().Reverse()]),
        ["jpeg-many-segments"] = () => Flir.Picture(Flir.Ramp().Segments(length: 4)),
        ["seq-padded"] = () => [.. Flir.Ramp().Fff(), .. new byte[100], .. Flir.Ramp(50).Fff(), 0, 0],
    };

    private readonly Files _files = new();

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void Every_form_gives_the_temperatures_of_the_scene(string form)
    {
        var read = Read(Forms[form]());

        double[] expected = [.. Flir.Ramp().Celsius, .. form == "seq-padded" ? Flir.Ramp(50).Celsius : []];
        Assert.Equal((6, 8), (read.Dataset.Rows, read.Dataset.Columns));
        AssertNear(expected, read.Dataset.Assets[0].Values.ToArray(), 0.01);
        Assert.Empty(read.Notices);
    }

    [Theory]
    [MemberData(nameof(FormNames))]
    public Task A_damaged_file_is_read_or_refused(string form) =>
        Fuzz.Run(Forms[form](), path => DatasetReader.Read(path));

    [Fact]
    public Task A_damaged_time_is_read_or_refused() => Fuzz.Run(Flir.Picture(Flir.Exif(new(2024, 1, 1))), path =>
    {
        _files.Bytes("card/pump/IMG_0457.jpg", File.ReadAllBytes(path));
        DatasetReader.Read(Path.Combine(_files.Root, "card"), null, new() { TimeUnit = TimeUnit.Days });
    });

    [Fact]
    public void Real_cameras_files_agree_with_ExifTool_in_every_pixel()
    {
        var folder = Needs.PublicData("formats/flir");
        var script = Path.Combine(Needs.Checkout, "tests", "Formats.Tests", "Writers", "flir_reference.py");
        var written = Tool.Run(Needs.Python("numpy", "PIL"), script, Needs.Program("exiftool"), folder, _files.Root);
        Assert.True(written.ExitCode == 0, written.Error);

        Assert.Equal(7, Directory.GetFiles(_files.Root).Length);
        Assert.All(Directory.GetFiles(_files.Root), reference =>
        {
            var expected = DatasetReader.Read(reference).Dataset;
            var read = DatasetReader.Read(Path.Combine(folder, Path.GetFileNameWithoutExtension(reference))).Dataset;
            Assert.Equal((expected.Rows, expected.Columns), (read.Rows, read.Columns));
            AssertNear(expected.Assets[0].Values.ToArray(), read.Assets[0].Frame(0).ToArray(), 0.001);
        });
        Assert.Contains(NotRead, Assert.Single(DatasetReader.Read(Path.Combine(folder, "DJI_0001_R.JPG")).Cautions));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_flat_image_is_read_in_either_byte_order(bool isBigEndian) => AssertNear(
        [31, 31, 31, 31],
        Read((new Flir(2, 31, 31, 31, 31) { PngIsBigEndian = isBigEndian }).Fff()).Dataset.Assets[0].Values.ToArray(),
        0.01);

    [Fact]
    public void A_given_emissivity_takes_the_place_of_the_files_and_is_remembered()
    {
        // The same counts, in a file that states the wrong emissivity.
        var wrong = (Flir.Ramp(80) with { Emissivity = 0.5f }).Fff();
        BitConverter.GetBytes(1f).CopyTo(wrong, 128 + 32);

        var mended = Read(wrong, new() { Emissivity = 0.5 }).Dataset;

        Assert.InRange(Read(wrong).Dataset.Assets[0].Values.Span[0], 50, 60);
        AssertNear(Flir.Ramp(80).Celsius, mended.Assets[0].Values.ToArray(), 0.01);
        Expect.SameFrames(mended, Read(wrong, Files.For(mended)).Dataset);
        Expect.Refused(() => Read(wrong, new() { Emissivity = 1.5 }), "emissivity", "at most 1");
        Expect.Refused(() => _files.Read("1,2|3,4", new() { Emissivity = 0.5 }), "emissivity", "none were read");
        Expect.Refused(() => Read((Flir.Ramp() with { Emissivity = 0 }).Fff()), "an emissivity of 0");
    }

    [Fact]
    public void Counts_that_cannot_be_calibrated_give_the_picture_and_a_warning()
    {
        byte[][] files =
            [Flir.Picture((0xE3, new byte[2 * 16 * 24])), (Flir.Ramp() with { IsCalibrated = false }).Jpeg()];
        var plain = Read(Flir.Picture((0xE3, new byte[40])));

        Assert.Empty(plain.Cautions);
        Assert.All(files, file =>
        {
            Assert.Contains(NotRead, Assert.Single(Read(file).Cautions));
            Assert.Equal(plain.Dataset.Hash, Read(file).Dataset.Hash);
            var asked = Read(file, new() { Picture = true });
            Assert.Empty(asked.Cautions);
            Assert.Empty(Read(file, Files.For(asked.Dataset)).Cautions);
        });
        Expect.Refused(() => Read((Flir.Ramp() with { IsCalibrated = false }).Fff()), "no calibration", "Export");
    }

    [Fact]
    public void A_model_goes_on_reading_what_it_was_trained_on()
    {
        var jpeg = Flir.Ramp().Jpeg();
        var temperatures = Read(jpeg).Dataset;
        var pictures = Read(Flir.Picture()).Dataset;
        ReadOptions ForModelOf(int rows, int columns) =>
            new ReadOptions().For(
                new TrainingSettings(new(1, 0), null, pictures.Metadata) { Size = new(rows, columns) });

        Expect.SameFrames(pictures, Read(jpeg, ForModelOf(16, 24)).Dataset);
        Expect.SameFrames(pictures, Read(jpeg, Files.For(Read(jpeg, new() { Picture = true }).Dataset)).Dataset);
        Expect.SameFrames(pictures, Read(Flir.Picture(Flir.Ramp().Segments()[1..]), ForModelOf(16, 24)).Dataset);
        Expect.SameFrames(temperatures, Read(jpeg, ForModelOf(6, 8)).Dataset);
        Expect.SameFrames(temperatures, Read(jpeg, Files.For(temperatures)).Dataset);
        Expect.Refused(() => Read(Flir.Picture(), Files.For(temperatures)), "trained on temperatures");
        Expect.Refused(() => Read(Flir.Ramp().Fff(), new() { Picture = true }), "no picture");
        var alike = new Flir(24, new double[16 * 24]).Jpeg();
        Assert.Contains("not their temperatures", Assert.Single(Read(alike, ForModelOf(16, 24)).Cautions));
    }

    [Fact]
    public void Pictures_and_temperatures_never_make_one_dataset()
    {
        _files.Bytes("card/a/1.jpg", new Flir(24, new double[16 * 24]).Jpeg());
        _files.Bytes("card/b/1.jpg", Flir.Picture());

        Expect.Refused(() => DatasetReader.Read(Path.Combine(_files.Root, "card")), "only a picture");
    }

    [Fact]
    public void A_file_that_lacks_a_part_or_claims_too_much_is_refused()
    {
        var one = Flir.Ramp().Fff();
        byte[] Sized(int side) => [.. one[..1262], .. BitConverter.GetBytes(side * 0x10001), .. one[1266..]];

        Expect.Refused(() => Read(Flir.Picture(Flir.Ramp().Segments()[..^1])), "segment", "missing");
        Expect.Refused(() => Read([.. one, .. one[..^1]]), "cut off");
        Expect.Refused(() => Read([.. one, 0, .. one[1..], .. one]), "no image starts");
        Expect.Refused(() => Read([.. one, .. new Flir(2, 1, 2).Fff()]), "one size");
        Expect.Refused(() => Read(Sized(10)), "has only 96 bytes");
        Expect.Refused(() => Read(Sized(8000)), "claims");
        Expect.Refused(() => Read(Sized(30_000)), "past the limit");
    }

    public void Dispose() => _files.Dispose();

    private static void AssertNear(double[] expected, double[] actual, double tolerance)
    {
        Assert.Equal(expected.Length, actual.Length);
        var wrong = expected.Zip(actual).Where(pixel => !(Math.Abs(pixel.First - pixel.Second) <= tolerance));
        Assert.Empty(wrong.Take(3));
    }

    private ReadResult Read(byte[] file, ReadOptions? options = null) =>
        DatasetReader.Read(_files.Bytes("frame", file), null, options);
}
