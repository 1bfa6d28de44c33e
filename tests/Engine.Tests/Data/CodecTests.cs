using System.IO.Hashing;
using System.Text;
using CsCheck;
using GridCV.Engine.Data;

namespace GridCV.Engine.Tests;

public sealed class CodecTests
{
    private static readonly Dataset Table =
        Fleets.Noisy(seed: 1, Gaps.Both, 12, 3, 1, 5, censored: 0.2).AsTable("a", "b", "c");
    private static readonly byte[] ModelBytes =
        BytesOf(Model.Fit(Table, new Candidate(0.5, new Ranks(2, 1, 1), LifeLaw.Weibull)));

    [Theory]
    [InlineData(13)]
    [InlineData(1 << 20)]
    public void A_dataset_comes_back_whole_from_chunks_of_any_size(int chunkSize)
    {
        byte[] bytes = [.. DatasetCodec.Chunks(Table, chunkSize).SelectMany(chunk => chunk.ToArray())];
        var copy = DatasetCodec.Read(new MemoryStream(bytes), DatasetCodec.Length(Table));

        Assert.Equal(Table.Hash, copy.Hash);
        Assert.Equal(
            Table.Assets.SelectMany(asset => asset.Values.ToArray()),
            copy.Assets.SelectMany(asset => asset.Values.ToArray()));
        Assert.Throws<InputException>(() => DatasetCodec.Read(new MemoryStream(bytes[..^8]), bytes.Length - 8));
    }

    [Fact]
    public void A_model_from_a_newer_version_is_refused()
    {
        byte[] newer = [.. ModelBytes];
        newer[8]++;
        Assert.Contains(
            "newer GridCV", Assert.Throws<InputException>(() => Model.Load(new MemoryStream(newer))).Message);
    }

    [Fact]
    public void A_cut_or_corrupted_model_is_refused() =>
        Gen.Select(Gen.Int[0, ModelBytes.Length - 1], Gen.Byte[1, 255]).Sample(
            (position, flip) =>
            {
                byte[] corrupted = [.. ModelBytes];
                corrupted[position] ^= flip;
                Assert.Throws<InputException>(() => Model.Load(new MemoryStream(corrupted)));
                Assert.Throws<InputException>(() => Model.Load(new MemoryStream(ModelBytes[..position])));
            },
            seed: "0000000000aa", iter: 500, threads: 1);

    [Theory]
    [InlineData("\"p1\":2", "\"p1\":3")]
    [InlineData("\"size\":5", "\"size\":9")]
    [InlineData("\"kept\":\"AAAAAAEAAAACAAAA", "\"kept\":\"AAAAAAEAAAAHAAAA")]
    [InlineData("\"frames\":\"AQAAAAIAAAADAAAA", "\"frames\":\"AQAAAAMAAAACAAAA")]
    public void A_model_whose_parts_disagree_is_refused_even_with_a_right_checksum(string part, string replacement)
    {
        var body = Encoding.Latin1.GetBytes(Encoding.Latin1.GetString(ModelBytes[..^4]).Replace(part, replacement));
        Assert.Contains("do not fit together",
            Assert.Throws<InputException>(() => Model.Load(new MemoryStream([.. body, .. Crc32.Hash(body)]))).Message);
    }

    [Fact]
    public void A_model_that_could_not_be_read_back_is_not_written()
    {
        var state = Model.Load(new MemoryStream(ModelBytes)).State;
        var model =
            new Model(state with { Training = [.. state.Training.Select(asset => asset with { Failed = false })] });
        using var file = new MemoryStream();

        Assert.Contains("cannot be saved", Assert.Throws<InputException>(() => model.Save(file)).Message);
        Assert.Equal(0, file.Length);
    }

    [Fact]
    public void A_fault_that_quotes_a_name_holds_no_control_character() => Assert.StartsWith(
        "Asset ?[2J has no frames",
        Assert.Throws<InputException>(() => new Dataset(1, 1, [new Asset("\e[2J", default, default)])).Message);

    private static byte[] BytesOf(Model model)
    {
        using var file = new MemoryStream();
        model.Save(file);
        return file.ToArray();
    }
}
