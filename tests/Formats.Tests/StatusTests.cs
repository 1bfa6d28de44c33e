namespace GridCV.Formats.Tests;

/// <summary>Failures and survivors are told apart, or the user is asked which is which.</summary>
public sealed class StatusTests : IDisposable
{
    private readonly Files _files = new();

    [Theory]
    [InlineData("E", "1 0 1", null)]
    [InlineData("failure_flag", "1 0 1", null)]
    [InlineData("category", "F C F", null)]
    [InlineData("State F or S", "F S F", null)]
    [InlineData("how", "failed running failed", null)]
    [InlineData("status", "2 1 2", "2")]
    [InlineData("cens", "1 0 1.0", "1")]
    [InlineData("cause", "bearing none Seal", "bearing,seal")]
    public void The_second_asset_is_still_running(string header, string marks, string? values) => Assert.Equal(
        "1 50; 2 50+; 3 50", Files.Lives(Read(header, marks.Split(' '), new() { FailedValues = values }).Dataset));

    [Theory]
    [InlineData("status", "2 1 2", "R's coding", "--failed-values 2")]
    [InlineData("state", "1 0 1", "either way", "--failed-values")]
    [InlineData("event", "0 1 2", "\"2\" on line 4", "--failed-values")]
    public void Codes_that_could_run_either_way_are_refused(string header, string marks, params string[] words) =>
        Expect.Refused(() => Read(header, marks.Split(' ')), words);

    [Fact]
    public void A_column_of_two_values_that_is_not_read_gets_a_warning_and_can_be_named()
    {
        Expect.Noticed(Read("k", ["x", "y", "x"]), "every asset counts as failed");
        Assert.Equal(
            "1 50+; 2 50; 3 50+",
            Files.Lives(Read("k", ["x", "y", "x"], new() { StatusColumn = "k", FailedValues = "y" }).Dataset));
        Expect.Refused(() => Read("k", ["x", "y", "x"], new() { FailedValues = "z" }), "none of --failed-values z");
    }

    [Fact]
    public void A_column_of_ones_and_zeros_is_never_passed_over()
    {
        string[] marks = ["1", "0", "1"];
        Expect.Refused(() => Read("has_failed_yet", marks), "\"has_failed_yet\"", "--status-column none");
        Assert.Equal("1 50; 2 50; 3 50", Files.Lives(Read("spare", marks, new() { StatusColumn = "none" }).Dataset));
    }

    [Fact]
    public void F_is_false_however_late_the_first_T_comes()
    {
        string[] marks = [.. Enumerable.Repeat("F", 450), "T"];
        Assert.Equal(
            ["451"], Read("failed", marks).Dataset.Assets.Where(asset => asset.Failed).Select(asset => asset.Name));
        Expect.Noticed(Read("failed", ["F", "F"]), "F is taken as a failure");
    }

    public void Dispose() => _files.Dispose();

    private ReadResult Read(string header, string[] marks, ReadOptions? options = null) => _files.Read(
        "asset,time,x|" + string.Join('|', marks.Select((_, i) => $"{i + 1},1,5")),
        $"asset,life,{header}|" + string.Join('|', marks.Select((mark, i) => $"{i + 1},50,{mark}")),
        options);
}
