namespace GridCV.Formats.Tests;

/// <summary>Finding the block of numbers in a text export.</summary>
public sealed class MatrixTests : IDisposable
{
    private readonly Files _files = new();

    [Theory]
    [InlineData("1.5,2,3|4,5.5,6|7,8,9.5")]
    [InlineData("1,500;2,000;3,000;|4,000;5,500;6,000;|7,000;8,000;9,500;")]
    [InlineData("Emissivity,0.95|Distance,2|1.5,2,3|4,5.5,6|7,8,9.5||Max,9.5")]
    [InlineData("3,3|1.5,2,3|4,5.5,6|7,8,9.5")]
    [InlineData("3;3;;|1,5;2;3;|4;5,5;6;|7;8;9,5;")]
    [InlineData("1.5,\t2,\t3|4,\t5.5,\t6|7,\t8,\t9.5")]
    [InlineData(",0,1,2|0,1.5,2,3|1,4,5.5,6|2,7,8,9.5")]
    [InlineData("Y/X;1;2;3|1;1,5;2;3|2;4;5,5;6|3;7;8;9,5")]
    [InlineData("0,1,2|1.5,2,3|4,5.5,6|7,8,9.5")]
    [InlineData("V1,V2,V3|1.5,2,3|4,5.5,6|7,8,9.5")]
    [InlineData(",V1,V2,V3|1,1.5,2,3|2,4,5.5,6|3,7,8,9.5")]
    [InlineData("row a,1.5,2,3|row b,4,5.5,6|row c,7,8,9.5")]
    [InlineData("1.5°C\t2°C\t3°C|4°C\t5.5°C\t6°C|7°C\t8°C\t9.5°C")]
    [InlineData("1.5,2,3\r\r\n4,5.5,6\r\r\n7,8,9.5\r\r\n")]
    public void The_matrix_is_found(string text) =>
        Assert.Equal("data 1:1.5,2,3,4,5.5,6,7,8,9.5", Files.Shown(_files.Read(text).Dataset));

    [Theory]
    [InlineData("0,1,2|3,4,5|6,7,8", "1:0,1,2,3,4,5,6,7,8")]
    [InlineData("0,1,2|1,2,3|2,3,4", "1:0,1,2,1,2,3,2,3,4")]
    [InlineData("1,2,3|2,4,6|3,6,9", "1:1,2,3,2,4,6,3,6,9")]
    [InlineData("9,9,9,8|9,9,9,8|9,9,8,8|9,9,8,8", "1:9,9,9,8,9,9,9,8,9,9,8,8,9,9,8,8")]
    [InlineData("20,20.1,20.2|20,20.2,20.4|20,20.3,20.6", "1:20,20.1,20.2,20,20.2,20.4,20,20.3,20.6")]
    [InlineData("1.5,,3|,,|7,NaN,", "1:1.5,NaN,3,NaN,NaN,NaN,7,NaN,NaN")]
    [InlineData("Frame 1|1.5,2|3,4|Frame 2|5.5,6|7,8", "1:1.5,2,3,4 2:5.5,6,7,8")]
    [InlineData("1.5,2|3,4||5.5,6|7,8", "1:1.5,2,3,4 2:5.5,6,7,8")]
    public void Readings_are_not_mistaken_for_an_index_or_a_table(string text, string frames) =>
        Assert.Equal($"data {frames}", Files.Shown(_files.Read(text).Dataset));

    [Theory]
    [InlineData("1.5,2,3|4,5.5,6|7,8", "2 cells on line 3", "cut off")]
    [InlineData("1.5;2;3;;|4;5;6", "3 cells on line 2")]
    [InlineData("1.5,2,3|4,5.5|7,8,9|1,2,3", "line")]
    [InlineData("1.5,2,3|4,hot,6|7,8,9", "\"hot\" on line 2, column 2")]
    [InlineData("x1.5,2.5,3|4,5,6|7,8,9", "\"x1.5\" on line 1, column 1")]
    [InlineData("1.5,2,3|4,5,6|7,8,>150", "\">150\" on line 3")]
    [InlineData("1.5,2,3|4,5,6|page 2|7,8,9", "interrupts")]
    [InlineData("[Settings]|ImageWidth=3|ImageHeight=4|[Data]|1.5;2;3;|4;5;6;", "states 4 rows", "holds 2")]
    [InlineData("3;4|1.5;2;3|4;5;6", "states 4 rows")]
    [InlineData("Nothing but words", "no rows of numbers")]
    public void A_broken_matrix_is_refused(string text, params string[] words) =>
        Expect.Refused(() => _files.Read(text), words);

    [Fact]
    public void One_side_may_be_time() =>
        Assert.Equal(
            "data 1:1.5,4 3:3,6", Files.Shown(_files.Read("1.5,,3|4,,6", new() { Axes = "rows,frames" }).Dataset));

    [Fact]
    public void The_layout_overrules_the_guess()
    {
        const string Text = "1,1,5.5|1,2,6.5|2,1,7.5|2,2,8.5";
        Assert.Equal(2, _files.Read(Text).Dataset.Assets.Count);
        Assert.Equal(4, _files.Read(Text, new() { Layout = DataLayout.Matrix }).Dataset.Rows);
    }

    public void Dispose() => _files.Dispose();
}
