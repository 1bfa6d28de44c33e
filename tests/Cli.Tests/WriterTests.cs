using System.Text;
using GridCV.Formats.Output;
using GridCV.Formats.Results;

namespace GridCV.Cli.Tests;

public sealed class WriterTests(SweptFleet swept) : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("=1+2", "'=1+2")]
    [InlineData("+SUM(A1,B1)", "'+SUM(A1,B1)")]
    [InlineData("-2+3", "'-2+3")]
    [InlineData("@home", "'@home")]
    [InlineData(" \t=1", "' \t=1")]
    [InlineData("-12", "-12")]
    [InlineData("pump \"A\", hall 2\nnorth", "pump \"A\", hall 2\nnorth")]
    [InlineData("Lüfter;7", "Lüfter;7")]
    [InlineData("a\e[2Jb", "a?[2Jb")]
    public void An_asset_s_name_stays_text(string name, string read)
    {
        var fleet = SmallFleet.Simulate(5);
        var predictions =
            ModelFile.Read(swept.Folder["run"]).Predict(fleet.With([fleet.Assets[0] with { Name = name }]));
        using var bytes = new MemoryStream();
        new PredictionTable(0.9, [], [], false).Write(bytes, predictions);
        Assert.Equal([read], new CsvRows(Encoding.UTF8.GetString(bytes.ToArray())).Text("asset"));
    }

    [Fact]
    public void A_failed_candidate_has_its_reason_and_no_score()
    {
        var result = LocalSweep.Run(SmallFleet.Simulate(40), SmallFleet.Options, TestContext.Current.CancellationToken);
        var failed =
            result.Candidates[0] with
            {
                Score = null,
                Rank = null,
                FoldScores = [1, null, 2, 3],
                Failure = "no\nluck, sorry",
            };
        SweepFiles.Write(
            _folder.Root, result with { Candidates = [failed, result.Best], HeadCandidates = [] }, () => "", []);

        var table = new CsvRows(File.ReadAllText(_folder["cv_results.csv"]));
        Assert.Equal(["", "", "failed", "1", "", "2", "3"], table.Rows[0][5..12]);
        Assert.Equal(["no luck, sorry", ""], table.Text("reason"));
    }

    [Fact]
    public void A_write_that_fails_leaves_the_old_file_and_nothing_else()
    {
        AtomicFile.WriteText(_folder["file"], "old");
        Assert.Throws<IOException>(() => AtomicFile.Write(_folder["file"], file =>
        {
            file.Write(new byte[1 << 20]);
            throw new IOException("The disk is full.");
        }));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(_folder.Root))));
    }

    [Fact]
    public void A_private_file_stays_private_when_it_is_replaced()
    {
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("Windows has no file modes.");
            return;
        }

        AtomicFile.Write(_folder["file"], file => file.WriteByte(1), secret: true);
        AtomicFile.WriteText(_folder["file"], "new");
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(_folder["file"]));
    }

    [Fact]
    public void A_link_is_written_through()
    {
        Assert.SkipWhen(
            OperatingSystem.IsWindows() && !Environment.IsPrivilegedProcess,
            "On Windows only an administrator can always make a link.");
        AtomicFile.WriteText(_folder["file"], "old");
        File.CreateSymbolicLink(_folder["link"], "file");
        AtomicFile.WriteText(_folder["link"], "new");
        Assert.Equal("new", File.ReadAllText(_folder["file"]));
    }
}
