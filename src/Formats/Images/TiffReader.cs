using System.Globalization;
using System.Text.RegularExpressions;
using BitMiracle.LibTiff.Classic;
using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Images;

/// <summary>
/// A TIFF file as one array: its pages are frames, unless its description gives the shape of the array that was saved.
/// </summary>
internal static partial class TiffReader
{
    public static NumericArray Read(InputFile file, ReadContext context) => InputFile.CallLibrary(() =>
    {
        try
        {
            return List(file, context);
        }
        catch (NotSupportedException kind)
        {
            throw file.Fault(
                $"is a kind of TIFF that is not read: {kind.Message}. Save it as grey or RGB, with LZW, " +
                "Deflate or no compression.");
        }
    });

    private static NumericArray List(InputFile file, ReadContext context)
    {
        TiffDirectories.Check(file);
        using var tiff = new TiffFile(file);
        var page = TiffPage.Of(tiff);
        var pages = 1;
        var description = tiff.Tiff.GetField(TiffTag.IMAGEDESCRIPTION) is [var text, ..] ? text.ToString() ?? "" : "";
        for (; tiff.NextPage(); pages++)
        {
            if (TiffPage.Of(tiff) is var other && other != page)
            {
                throw file.Fault(
                    $"has a page {pages + 1} of {other.Size} with {other.Samples} x {other.Bits} bits, " +
                    $"but a first page of {page.Size} with {page.Samples} x {page.Bits}. All frames must be alike.");
            }
        }

        int[] stack = pages == 1 ? [page.Size.Rows, page.Size.Columns] : [pages, page.Size.Rows, page.Size.Columns];
        var count = Limits.Count([.. stack, page.Samples], page.Type.Size);
        if (count * page.Bits / 8 > Limits.Unpacked(file.Length))
        {
            throw new InvalidDataException(
                $"it claims {Words.Shape(stack)} pixels, past the limit for a file of its size");
        }

        var saved = SavedShape(description, pages, page, count);
        ValueReader Open() => new Pages(file, page, byPlane: false);

        if (page.Photometric == Photometric.PALETTE)
        {
            context.Notices.Add(
                file, "the pixels are taken as stored, without their palette. False colour is not temperature.");
        }

        if (page.Samples == 1)
        {
            return new NumericArray("", saved is { Length: > 3 } ? saved : stack, ColumnMajor: false, Open);
        }

        // Unless told otherwise, tifffile saves an array of three or four frames, or of three or four columns, as
        // colour.
        var isPicture = page is { Photometric: Photometric.RGB, Bits: 8, Planar: false };
        if (saved is not null && (!isPicture || context.Axes?.Axes.Count == saved.Length))
        {
            context.Notices.Add(
                file, $"its samples are taken as the array of {Words.Shape(saved)} that was saved, not as colours.");
            return new NumericArray("", saved, ColumnMajor: false, () => new Pages(file, page, byPlane: page.Planar));
        }

        return page.Photometric == Photometric.RGB && page.Samples >= 3
            ? new NumericArray("", [.. stack, page.Samples], ColumnMajor: false, Open) { IsColour = true }
            : throw file.Fault(
                $"has {page.Samples} samples to a pixel that are not colours. Save the one that is temperature "
                + "as a grey image.");
    }

    /// <summary>
    /// The shape that tifffile notes. A file is refused if it or ImageJ states more frames than there are pages.
    /// </summary>
    private static int[]? SavedShape(string description, int pages, TiffPage page, long count)
    {
        var lengths = Shape().Match(description).Groups["length"].Captures;
        int[] shape = [.. lengths.Select(length => int.Parse(length.Value, CultureInfo.InvariantCulture))];
        var stated = shape.Length > 0 ? Limits.Count(shape, 1) : 0;
        var images = ImageJImages().Match(description) is { Success: true } match
            ? long.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)
            : 0;
        if (images > pages * (long)page.Samples || (stated > count && stated % page.Length == 0))
        {
            throw new InvalidDataException(
                $"its description speaks of {Math.Max(images, stated / page.Length)} frames, " +
                $"but it has {Words.Count(pages, "page")}");
        }

        return stated == count ? shape : null;
    }

    [GeneratedRegex("""^\{"shape": \[(?<length>[0-9]{1,9})(?:, (?<length>[0-9]{1,9})){0,31}\]""")]
    private static partial Regex Shape();

    [GeneratedRegex(@"^ImageJ=.*\nimages=([0-9]{1,9})\n")]
    private static partial Regex ImageJImages();

    /// <summary>Decodes the pages as they are reached.</summary>
    private sealed class Pages : ValueReader
    {
        private readonly TiffFile _tiff;
        private readonly BlockValues _values;

        public Pages(InputFile file, TiffPage page, bool byPlane)
        {
            _tiff = new TiffFile(file);
            var bytes = new byte[page.Length * page.Type.Size];
            var current = 0L;
            _values = new BlockValues(page.Length, page.Type, number => InputFile.CallLibrary(() =>
            {
                for (; current < number; current++)
                {
                    _tiff.NextPage();
                }

                TiffPage.Of(_tiff).Decode(_tiff, bytes, byPlane);
                return bytes;
            }));
        }

        public override void Read(Span<double> destination) => _values.Read(destination);

        public override void Skip(long count) => _values.Skip(count);

        public override void Dispose()
        {
            _values.Dispose();
            _tiff.Dispose();
            base.Dispose();
        }
    }
}
