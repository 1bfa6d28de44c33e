using System.Globalization;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using BitMiracle.LibTiff.Classic;
using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Images;

/// <summary>One of the images that an OME-TIFF file describes, such as the recording of one position.</summary>
/// <param name="Name">Its name, or else its position from 1.</param>
/// <param name="Pages">The file's pages that hold its planes, in the order of its axes.</param>
/// <param name="Axes">Those axes, the slowest first.</param>
internal sealed record OmeSeries(string Name, int[] Pages, List<StackAxis> Axes)
{
    /// <summary>The series as a group of assets, or the one that the user names. Null without several.</summary>
    /// <param name="file">The file.</param>
    /// <param name="first">Its first page.</param>
    /// <param name="context">The read.</param>
    /// <param name="read">Makes an array of the pages of a series.</param>
    public static Variable? Read(
        InputFile file,
        TiffDirectory first,
        ReadContext context,
        Func<IEnumerable<TiffDirectory>, OmeSeries, Variable> read)
    {
        var description = Encoding.UTF8.GetString(first.Bytes(TiffTag.IMAGEDESCRIPTION)).Split('\0')[0];
        if (!description.Contains("Pixels ", StringComparison.Ordinal))
        {
            return null;
        }

        var tiff = first.File;
        List<long> pages = [.. tiff.Directories().Select(directory => directory.Position)];
        var series = In(description, pages.Count);
        Variable ArrayOf(OmeSeries one) => read(one.Pages.Select(page => tiff.DirectoryAt(pages[page])), one);

        return series is [] ? null
            : context.Options.Variable is not { } name
                ? new VariableGroup("", series.ConvertAll(one => (one.Name, ArrayOf(one)))) { IsAcrossAssets = true }
            : ArrayOf(series.Find(one => one.Name == name) ?? throw file.Fault(
                $"has no series named {Words.Quote(name)}. It has {Words.Some(series.Select(one => one.Name), 10)}."));
    }

    /// <summary>The series in a description, if there are several and this file has all their pages.</summary>
    private static List<OmeSeries> In(string description, int pages)
    {
        var images = Parse(description)?.Elements().Where(element => element.Name.LocalName == "Image").ToList() ?? [];
        var names = images.ConvertAll(image => image.Attribute("Name")?.Value.Trim() ?? "");
        var hasNames = !names.Contains("") && names.Distinct().Count() == names.Count;
        var series = new List<OmeSeries>();
        var next = 0;
        foreach (var (position, image) in images.Index())
        {
            var pixels = Children(image, "Pixels").FirstOrDefault() ?? image;
            var axes = AxesOf(pixels);
            var planes = axes.Aggregate(1.0, (count, axis) => count * axis.Length);
            if (planes > pages - next || PagesOf(pixels, axes, (int)planes, next, pages) is not { } own)
            {
                return [];
            }

            series.Add(new OmeSeries(hasNames ? names[position] : Words.Number(position + 1), own, axes));
            next += own.Length;
        }

        // Writers also describe each single picture of a recording as an image of its own.
        return series.Count > 1 && series.Exists(one => one.Pages.Length > 1) ? series : [];
    }

    private static XElement? Parse(string description)
    {
        try
        {
            using var reader = XmlReader.Create(new StringReader(description));
            return XElement.Load(reader);
        }
        catch (XmlException)
        {
            return null;
        }
    }

    private static IEnumerable<XElement> Children(XElement parent, string name) =>
        parent.Elements().Where(element => element.Name.LocalName == name);

    private static int? Number(XElement? element, string name) =>
        int.TryParse(element?.Attribute(name)?.Value, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? number
            : null;

    /// <summary>OME counts each sample of a pixel as a channel.</summary>
    private static List<StackAxis> AxesOf(XElement pixels)
    {
        var samples = Math.Max(1, Number(Children(pixels, "Channel").FirstOrDefault(), "SamplesPerPixel") ?? 1);
        return [.. (pixels.Attribute("DimensionOrder")?.Value ?? "").Reverse().Where("TZC".Contains).Distinct().Select(
            letter => new StackAxis(
                letter, Math.Max(1, (Number(pixels, $"Size{letter}") ?? 1) / (letter == 'C' ? samples : 1))))];
    }

    /// <summary>Each TiffData element puts a run of pages at a plane. Null unless every plane has a page.</summary>
    private static int[]? PagesOf(XElement pixels, List<StackAxis> axes, int planes, int next, int pages)
    {
        var runs = Children(pixels, "TiffData").ToList();
        int[] own = [.. Enumerable.Range(next, planes).Select(page => runs is [] ? page : -1)];
        var placed = 0L;
        foreach (var run in runs)
        {
            var plane = axes.Aggregate(
                0.0, (before, axis) => (before * axis.Length) + (Number(run, $"First{axis.Letter}") ?? 0));
            var page = Number(run, "IFD");
            var count = Number(run, "PlaneCount") ?? (page is null ? planes : 1);
            placed += count;
            if (plane + count > planes || placed > planes || (long)(page ?? next) + count > pages)
            {
                return null;
            }

            Enumerable.Range(page ?? next, count).ToArray().CopyTo(own, (int)plane);
        }

        return own.Contains(-1) ? null : own;
    }
}
