using System.Globalization;
using System.Text.RegularExpressions;
using BitMiracle.LibTiff.Classic;
using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;

namespace GridCV.Formats.Images;

/// <summary>What tifffile, ImageJ, OME, MetaMorph and GDAL note on the first page about the whole file.</summary>
internal sealed partial class TiffDescription
{
    private const TiffTag MetaMorphPlanes = (TiffTag)33629;
    private const TiffTag GdalMetadata = (TiffTag)42112;
    private const TiffTag GdalNoData = (TiffTag)42113;

    private readonly TiffDirectory _first;
    private readonly string _text;

    public TiffDescription(TiffDirectory first, TiffPage page)
    {
        _first = first;
        _text = first.Text(TiffTag.IMAGEDESCRIPTION);
        var lengths = SavedShapeText().Match(_text).Groups["length"].Captures;
        SavedShape = [.. lengths.Select(length => int.Parse(length.Value, CultureInfo.InvariantCulture))];

        // Among other notes, a shape may be that of a whole recording of which this file is a part.
        var isOwnShape = !HasMetadata || _text.Contains("\"truncated\": true", StringComparison.Ordinal);
        var pages = isOwnShape ? SavedCount / page.Length : 0;
        StatedPages = (long)Math.Max(
            double.IsInteger(pages) ? pages : 0, Math.Max(first.Count(MetaMorphPlanes), ImageJ("images") ?? 0));
    }

    /// <summary>The shape of the array that tifffile saved; empty for any other writer.</summary>
    public int[] SavedShape { get; }

    /// <summary>The number of values in that shape; 0 without one.</summary>
    public double SavedCount => SavedShape is [] ? 0 : SavedShape.Aggregate(1.0, (count, length) => count * length);

    /// <summary>The letters that were given to tifffile for that shape's axes; empty if none were.</summary>
    public string SavedAxes => SavedAxesText().Match(_text).Groups[1].Value;

    /// <summary>
    /// True when tifffile was given more to note than the shape, as it is for pictures and not for arrays.
    /// </summary>
    public bool HasMetadata => !_text.StartsWith("{\"shape\"", StringComparison.Ordinal);

    /// <summary>The number of pages that the file should have; 0 if it does not say.</summary>
    public long StatedPages { get; }

    /// <summary>The axes along which ImageJ or OME order the pages, the slowest first. Empty for others.</summary>
    public List<StackAxis> PageAxes(TiffPage page)
    {
        StackAxis OfImageJ(char letter, string key) => new(letter, (int)Math.Clamp(ImageJ(key) ?? 1, 1, int.MaxValue));

        if (IsImageJ)
        {
            return [OfImageJ('T', "frames"), OfImageJ('Z', "slices"), OfImageJ('C', "channels")];
        }

        // OME counts each sample of a pixel as a channel.
        var pixels = OmePixels().Match(_text).Value;
        int SizeOf(char letter) => int.TryParse(Attribute(pixels, $"Size{letter}"), out var size)
            ? Math.Max(1, letter == 'C' ? size / page.Samples : size)
            : 1;

        return [.. Attribute(pixels, "DimensionOrder").Reverse().Where(letter => letter is 'T' or 'Z' or 'C').Distinct()
            .Select(letter => new StackAxis(letter, SizeOf(letter)))];
    }

    /// <summary>GDAL's no-data value, scale and offset, or ImageJ's calibration if it is a straight line.</summary>
    public ValueCoding Coding(InputFile file, ReadContext context)
    {
        double[] missing = Number(_first.Text(GdalNoData)) is { } code ? [code] : [];
        if (ImageJ("cf") is > 0)
        {
            context.Notices.Add(
                file,
                "its calibration is not a straight line, and is not applied. Convert it to 32 bits in ImageJ to "
                    + "apply it.");
        }

        return ImageJ("cf") is 0
            ? new ValueCoding(missing, ImageJ("c1") ?? 1, ImageJ("c0") ?? 0)
            : new ValueCoding(missing, Gdal("scale") ?? 1, Gdal("offset") ?? 0);
    }

    private bool IsImageJ => _text.StartsWith("ImageJ=", StringComparison.Ordinal);

    private static double? Number(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;

    private static string Attribute(string element, string name) => element.Split($" {name}=\"") is [_, var rest, ..]
        ? rest.Split('"')[0]
        : "";

    private double? ImageJ(string key) =>
        IsImageJ && _text.Split($"\n{key}=") is [_, var rest, ..] ? Number(rest.Split('\n')[0]) : null;

    private double? Gdal(string role) => GdalItem().Matches(_first.Text(GdalMetadata))
        .Where(item => Attribute(item.Value, "role") == role).Select(item => Number(item.Groups[1].Value))
        .Distinct().ToList() switch
    {
        [] => null,
        [var only] => only,
        _ => throw new UnsupportedFileException(
            $"its bands differ in their {role}", "Save it as floats, for example with gdal_translate -unscale"),
    };

    [GeneratedRegex("""^\{.*?"shape": \[(?<length>[0-9]{1,9})(?:, (?<length>[0-9]{1,9})){0,31}\]""")]
    private static partial Regex SavedShapeText();

    [GeneratedRegex("\"axes\": \"([A-Z]{2,32})\"")]
    private static partial Regex SavedAxesText();

    [GeneratedRegex(@"<(?:\w{1,9}:)?Pixels [^<>]*>")]
    private static partial Regex OmePixels();

    [GeneratedRegex("<Item [^<>]*>([^<>]*)</Item>")]
    private static partial Regex GdalItem();
}
