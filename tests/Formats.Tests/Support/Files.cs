using System.Text;
using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Options;

namespace GridCV.Formats.Tests;

/// <summary>
/// Writes small inputs into a folder of the test's own. In text, a vertical bar stands for a line break.
/// </summary>
internal sealed class Files : IDisposable
{
    private readonly TempFolder _folder = new();

    public string Root => _folder.Root;

    public string Bytes(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(_folder[name])!);
        File.WriteAllBytes(_folder[name], bytes);
        return _folder[name];
    }

    public string Text(string name, string text) => Bytes(name, Encoding.UTF8.GetBytes(text.Replace('|', '\n')));

    public string Npy(string name, string shape, params double[] values) =>
        Bytes(
            name,
            NpyBytes(
                $"'<f8', 'fortran_order': False, 'shape': ({shape})", [.. values.SelectMany(BitConverter.GetBytes)]));

    public static byte[] NpyBytes(string description, byte[] data)
    {
        var header = Encoding.ASCII.GetBytes($"{{'descr': {description}, }}\n");
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, (byte)(header.Length >> 8), .. header, .. data];
    }

    public ReadResult Read(string text, ReadOptions? options = null) =>
        DatasetReader.Read(Text("data.csv", text), null, options);

    /// <summary>Each asset's life, marked + if it is still running: <c>a 10; b 12+</c>.</summary>
    public static string Lives(Dataset data) =>
        string.Join("; ", data.Assets.Select(asset => $"{asset.Name} {asset.Life:G10}{(asset.Failed ? "" : "+")}"));

    /// <summary>Reads as inspect does, with the runs and the dates.</summary>
    public Fleet ReadFleet(string text, ReadOptions? options = null) =>
        DatasetReader.ReadFleet(Text("data.csv", text), null, options ?? new()).Fleet;

    public ReadResult Read(string text, string lives, ReadOptions? options = null) => DatasetReader.Read(
        Text("data.csv", text), lives == DatasetReader.LastFrame ? lives : Text("lives.csv", lives), options);

    /// <summary>The options for data that goes to a model of this dataset.</summary>
    public static ReadOptions For(Dataset trained, ReadOptions? options = null) =>
        (options ?? new()).For(new TrainingSettings(trained.Timeline, trained.Channels, trained.Metadata));

    /// <summary>Each asset's frames with their ages: <c>a 1:10,20 2:11,21; b 1:12,22</c>.</summary>
    public static string Shown(Dataset data) =>
        string.Join("; ", data.Assets.Select(asset => $"{asset.Name} " + string.Join(
            ' ',
            asset.FrameNumbers.ToArray().Select(
                (number, i) => $"{data.Timeline.TimeOf(number):G10}:{string.Join(',', asset.Frame(i).ToArray())}"))));

    public void Dispose() => _folder.Dispose();
}
