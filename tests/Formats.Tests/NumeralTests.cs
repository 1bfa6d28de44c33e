using System.Globalization;
using CsCheck;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Tests;

public sealed class NumeralTests
{
    [Fact]
    public void Numbers_are_read_to_the_same_bits_as_the_runtime_reads_them()
    {
        var texts = Gen.Select(
            Gen.Double[-1, 1], Gen.Int[-8, 16], Gen.OneOf("R", "F0", "F2", "F3", "F7", "F13", "e6", "E17"))
            .Select((fraction, power, format) =>
                (fraction * Math.Pow(10, power)).ToString(format, CultureInfo.InvariantCulture));
        var random = new PCG(1, 7);
        for (var i = 0; i < 20_000; i++)
        {
            var text = texts.Generate(random, null, out _);
            NumberParser.Parse(text, out var withPoint);
            NumberParser.Parse(text.Replace('.', ','), out var withComma);
            Assert.Equal(
                (text, double.Parse(text, CultureInfo.InvariantCulture), withPoint), (text, withPoint, withComma));
        }
    }

    [Theory]
    [InlineData("1,234,567", 1234567)]
    [InlineData("1.234.567,5", 1234567.5)]
    [InlineData("1'234.5", 1234.5)]
    [InlineData("1\u00A0234,5", 1234.5)]
    [InlineData("1.5D+02", 150)]
    [InlineData(".5", 0.5)]
    [InlineData("5.", 5)]
    [InlineData("２９．５", 29.5)]
    public void Other_spellings_are_numbers(string text, double expected)
    {
        Assert.True(NumberParser.Parse(text, out var value) > NumberKind.Missing);
        Assert.Equal(expected, value);
    }

    [Theory]
    [InlineData("1.2.2024")]
    [InlineData("12,34,56")]
    [InlineData("1 2")]
    [InlineData("1e")]
    [InlineData("5%")]
    [InlineData("--5")]
    [InlineData("0x10")]
    public void Near_misses_are_not(string text) => Assert.Equal(NumberKind.Text, NumberParser.Parse(text, out _));
}
