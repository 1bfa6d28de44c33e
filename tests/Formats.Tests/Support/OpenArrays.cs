using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Reading;

namespace GridCV.Formats.Tests;

/// <summary>A file's arrays as they are stored, before any is chosen or cut into frames.</summary>
internal sealed class OpenArrays : IDisposable
{
    private readonly InputFiles _files = new(FileFormats.All, new ReadMonitor(null, CancellationToken.None));

    public OpenArrays(string path)
    {
        var file = _files.Open(path);
        Arrays = file.TranslateErrors(() => ArrayFile.Open(file, new ReadContext(new(), _files)));
    }

    public ArrayFile Arrays { get; }

    public static void ReadEach(string path)
    {
        using var open = new OpenArrays(path);
        foreach (var array in VariableFinder.Candidates(open.Arrays.Root).OfType<NumericArray>())
        {
            open.Arrays.File.TranslateErrors(array.ReadAll);
        }
    }

    public Dictionary<string, NumericArray> ByName() =>
        VariableFinder.Candidates(Arrays.Root).OfType<NumericArray>().ToDictionary(array => array.Name);

    public void Dispose()
    {
        Arrays.Dispose();
        _files.Dispose();
    }
}
