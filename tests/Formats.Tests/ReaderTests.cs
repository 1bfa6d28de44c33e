using GridCV.Engine;

namespace GridCV.Formats.Tests;

/// <summary>What a program sees of a read: its progress, its cancellation and its faults.</summary>
public sealed class ReaderTests(WrittenFleet fleet) : IDisposable
{
    private readonly Files _files = new();

    [Fact]
    public void Progress_counts_the_files_and_never_goes_down()
    {
        for (var asset = 1; asset <= 5; asset++)
        {
            _files.Text($"unit{asset}.csv", "time,a|1,5|2,6");
        }

        var reports = new List<ReadProgress>();
        DatasetReader.Read(_files.Root, null, null, new Progress(reports.Add), CancellationToken.None);
        Assert.Equal([1, 2, 3, 4, 5], reports.Select(report => report.Files));
        Assert.Equal(reports.Select(report => report.Bytes).Order(), reports.Select(report => report.Bytes));
    }

    [Fact]
    public void Every_form_gives_the_same_frames_while_it_is_watched() => Expect.Each(
        fleet.Forms,
        form => form.Path,
        form => Expect.SameFrames(fleet.Truth, Read(form, _ => { }, CancellationToken.None)));

    [Fact]
    public void Every_form_can_be_cancelled() => Expect.Each(fleet.Forms, form => form.Path, form =>
    {
        using var source = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() => Read(form, _ => source.Cancel(), source.Token));
    });

    [Fact]
    public void A_fault_carries_the_keys_of_its_options()
    {
        var fault = Assert.Throws<InputException>(() => _files.Read("asset,time,a|x,-1,5|x,2,6"));
        Assert.Equal(["age-from-first-frame"], fault.OptionKeys);
        Assert.Contains("--age-from-first-frame counts", fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Null_arguments_are_refused_by_name()
    {
        Assert.Throws<ArgumentNullException>("data", () => DatasetReader.Read(null!));
        Assert.Throws<ArgumentNullException>("model", () => new ReadOptions().For((Model)null!));
        Assert.Throws<ArgumentNullException>("path", () => ModelFile.Read(null!));
        Assert.Throws<ArgumentNullException>("model", () => ModelFile.Write("model.gridcv", null!));
    }

    public void Dispose() => _files.Dispose();

    private Dataset Read(WrittenFleet.Form form, Action<ReadProgress> report, CancellationToken cancellationToken) =>
        DatasetReader.Read(fleet[form.Path], null, form.Options, new Progress(report), cancellationToken).Dataset;

    private sealed class Progress(Action<ReadProgress> report) : IProgress<ReadProgress>
    {
        public void Report(ReadProgress value) => report(value);
    }
}
