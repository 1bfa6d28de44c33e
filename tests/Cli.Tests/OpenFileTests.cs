using GridCV.Cli.Output;
using GridCV.Formats.Output;

namespace GridCV.Cli.Tests;

/// <summary>What differs on Windows: files that another program holds open, and the shell's quotes.</summary>
public sealed class OpenFileTests : IDisposable
{
    private static readonly string[] Names = ["first", "second", "third"];

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_file_that_stays_open_is_named_and_the_whole_set_stays_as_it_was()
    {
        WriteAll("old");
        using (File.Open(_folder["second"], FileMode.Open, FileAccess.Read, FileShare.None))
        {
            var fault = Assert.Throws<IOException>(() => WriteAll("new"));
            Assert.StartsWith($"{_folder["second"]} cannot be written. Another program has it open.", fault.Message);
        }

        Assert.Equal(["old", "old", "old"], Directory.GetFiles(_folder.Root).Select(File.ReadAllText));
    }

    [Fact]
    public void A_file_that_is_closed_soon_is_waited_for()
    {
        WriteAll("old");
        var held = File.Open(_folder["second"], FileMode.Open, FileAccess.Read, FileShare.None);
        AtomicFile.WriteAll(
            FileContent.Text(_folder["first"], "new"),
            new FileContent(_folder["second"], file =>
            {
                file.Write("new"u8);
                new Thread(() =>
                {
                    Thread.Sleep(50);
                    held.Dispose();
                }).Start();
            }));

        Assert.Equal(["new", "new", "old"], Names.Select(name => File.ReadAllText(_folder[name])));
    }

    [Fact]
    public void Files_that_were_already_replaced_are_put_back_when_a_later_one_fails()
    {
        File.WriteAllText(_folder["first"], "old");
        Directory.CreateDirectory(_folder["third"]);

        Assert.Throws<IOException>(() => WriteAll("new"));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(_folder.Root))));
    }

    [Theory]
    [InlineData("run/1", "run/1", "run/1")]
    [InlineData(@"C:\runs\1", @"'C:\runs\1'", @"C:\runs\1")]
    [InlineData("Jo's run", @"'Jo'\''s run'", "\"Jo's run\"")]
    [InlineData(@"my runs\", @"'my runs\'", @"""my runs\\""")]
    public void A_suggested_command_is_quoted_for_each_shell(string word, string posix, string windows) =>
        Assert.Equal((posix, windows), (TextLayout.PosixQuote(word), TextLayout.WindowsQuote(word)));

    private void WriteAll(string text) =>
        AtomicFile.WriteAll([.. Names.Select(name => FileContent.Text(_folder[name], text))]);
}
