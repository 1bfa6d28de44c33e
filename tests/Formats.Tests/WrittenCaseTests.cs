using GridCV.Engine;

namespace GridCV.Formats.Tests;

/// <summary>
/// Files that h5py, tifffile, Pillow, scipy and Python's archivers wrote, against what they were given.
/// </summary>
public sealed class WrittenCaseTests(WrittenCases cases)
{
    [Theory]
    [InlineData("declared")]
    [InlineData("stacks")]
    [InlineData("pictures")]
    [InlineData("structs")]
    [InlineData("dates")]
    [InlineData("links")]
    [InlineData("archives")]
    public void A_file_gives_the_frames_that_were_saved(string kind) => Expect.Each(
        cases.All.Where(item => item.Kind == kind && item.Expected is not null), item => item.Path, item =>
        {
            var result = Read(item);
            AssertClose(DatasetReader.Read(cases[item.Expected!]).Dataset, result.Dataset, item.Tolerance);
            Array.ForEach(item.Words, words => Expect.Noticed(result, words));
        });

    [Fact]
    public void A_file_that_cannot_be_read_is_refused_with_its_cause() => Expect.Each(
        cases.All.Where(item => item.Expected is null),
        item => item.Path,
        item => Expect.Refused(() => Read(item), item.Words));

    [Fact]
    public void A_valid_file_is_never_called_damaged() => Expect.Each(
        cases.All.Where(item => item.Kind == "unsupported"), item => item.Path, item =>
        {
            var message = Assert.Throws<InputException>(() => Read(item)).Message;
            Assert.Contains("not supported", message, StringComparison.Ordinal);
            Assert.DoesNotMatch("damaged|cut off|again", message);
        });

    [Fact]
    public void The_model_remembers_the_channels_of_a_stack()
    {
        var trained = DatasetReader.Read(cases["imagej-TCYX.tif"], null, new() { Channels = "2" }).Dataset;
        Expect.SameFrames(trained, DatasetReader.Read(cases["ome-CTYX.tif"], null, Files.For(trained)).Dataset);
    }

    private static void AssertClose(Dataset expected, Dataset actual, double tolerance)
    {
        Assert.Equal(
            (expected.Assets.Count, expected.Rows, expected.Columns),
            (actual.Assets.Count, actual.Rows, actual.Columns));
        foreach (var (want, got) in expected.Assets.Zip(actual.Assets))
        {
            Assert.Equal(want.FrameNumbers.ToArray(), got.FrameNumbers.ToArray());
            Assert.Equal(
                want.Values.ToArray(),
                got.Values.ToArray(),
                (one, other) => one.Equals(other) || Math.Abs(one - other) <= tolerance);
        }
    }

    private ReadResult Read(WrittenCases.Case item) => DatasetReader.Read(cases[item.Path], null, item.Options);
}
