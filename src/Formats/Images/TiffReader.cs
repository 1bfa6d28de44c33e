using BitMiracle.LibTiff.Classic;
using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Images;

/// <summary>
/// A TIFF file as one array: its pages are frames, unless its description gives the shape of the array that was saved,
/// or says that some pages are channels.
/// </summary>
internal sealed class TiffReader
{
    private readonly InputFile _file;
    private readonly ReadContext _context;
    private readonly TiffPage _page;
    private readonly TiffDescription _description;

    /// <summary>Where each page's directory stands. A stack may have one directory for all its pages.</summary>
    private readonly List<long> _directories = [];
    private readonly int _pages;

    /// <summary>Null unless the pages are one of several series.</summary>
    private readonly OmeSeries? _series;

    private TiffReader(InputFile file, IEnumerable<TiffDirectory> pages, OmeSeries? series, ReadContext context)
    {
        _file = file;
        _context = context;
        _series = series;
        var first = pages.First();
        _page = TiffPage.Of(first);
        _description = new TiffDescription(first, _page);
        foreach (var directory in pages)
        {
            RequireAlike(TiffPage.Of(directory));
            _directories.Add(directory.Position);
        }

        _pages = series is null ? CountPages(first) : _directories.Count;
        if (Limits.Count([.. Stack, _page.Samples], _page.Type.Size) * _page.Bits / 8 > Limits.Unpacked(file.Length))
        {
            throw Limits.TooBlank($"{Words.Shape(Stack)} pixels");
        }
    }

    private int[] Stack =>
        _pages == 1 ? [_page.Size.Rows, _page.Size.Columns] : [_pages, _page.Size.Rows, _page.Size.Columns];

    public static Variable Read(InputFile file, ReadContext context)
    {
        using var tiff = new TiffFile(file);
        var first = tiff.Directories().FirstOrDefault() ?? throw new InvalidDataException("it has no pages");
        if (OmeSeries.Read(file, first, context, (pages, one) => new TiffReader(file, pages, one, context).Decoded())
            is { } series)
        {
            return series;
        }

        var full = tiff.Directories().FirstOrDefault(directory => !directory.IsAuxiliary);
        first = full is not null && full.Number(TiffTag.IMAGEWIDTH) != first.Number(TiffTag.IMAGEWIDTH) ? full : first;
        var frames = tiff.Directories().Where(one => one.Position == first.Position || !one.IsAuxiliary);
        return new TiffReader(file, frames, series: null, context).Decoded();
    }

    private NumericArray Decoded()
    {
        if (_page.Photometric == Photometric.PALETTE)
        {
            _context.Notices.Add(
                _file, "the pixels are taken as stored, without their palette. False colour is not temperature.");
        }

        if (_description.StatedPages > 1 && _pages > _description.StatedPages)
        {
            _context.Notices.Add(
                _file,
                $"it holds more than the stack of {_description.StatedPages} pages that it describes first. All are "
                    + "taken as one asset's frames. If each stack is an asset, save it in a file of its own.");
        }

        var array = ToArray();
        return array.IsColour ? array : _description.Coding(_file, _context).ApplyTo(array, _file, _context);
    }

    private void RequireAlike(TiffPage other)
    {
        if (other != _page)
        {
            throw _file.Fault(
                $"has a page {_directories.Count + 1} of {other.Size} with {other.Samples} x {other.Bits} bits, " +
                $"but a first page of {_page.Size} with {_page.Samples} x {_page.Bits}. All frames must be alike.");
        }
    }

    /// <summary>
    /// ImageJ, MetaMorph and tifffile can write one directory, followed by the pixels of all pages without compression.
    /// </summary>
    private int CountPages(TiffDirectory first)
    {
        var stated = _description.StatedPages;
        var listed = _directories.Count;
        var isRaw = TiffPage.CompressionOf(first) == Compression.NONE && !TiffPage.IsTiled(first);
        var room = (_file.Length - first.Numbers(TiffTag.STRIPOFFSETS).FirstOrDefault()) / _page.StoredBytes;
        if (listed == 1 && isRaw && stated > 1 && stated <= Math.Min(room, int.MaxValue))
        {
            return (int)stated;
        }

        // ImageJ may count the samples of a pixel as images.
        return stated <= listed * (_description.SavedShape is [] ? (long)_page.Samples : 1) ? listed
            : listed == 1 && !isRaw
                ? throw new UnsupportedFileException(
                    $"it has one directory for {stated} compressed or tiled pages", "Save it with a page per frame")
            : throw new InvalidDataException(
                $"its description speaks of {stated} frames, but it has {(listed == 1 ? Math.Max(0, room) : listed)}");
    }

    private NumericArray ToArray()
    {
        var saved = _description.SavedCount == (double)_pages * _page.Length ? _description.SavedShape : null;

        // Colours that are stored plane by plane are put together pixel by pixel, and so no longer have that shape.
        saved = _page is { IsColour: true, Planar: true }
            && _description.SavedAxes.EndsWith("SYX", StringComparison.Ordinal) ? null : saved;
        if (StatedAxes(saved) is { } axes)
        {
            var isColour = _page.IsColour && axes[^1].Letter == 'S';
            var byPlane = saved is not null && _page.Planar;
            var stack = new ChannelStack(axes, isColour, _context);
            int[] lengths =
                [.. axes.Where(axis => axis.Length > 1 || axis.Letter is 'Y' or 'X').Select(axis => axis.Length)];
            if (stack.Channels > 1)
            {
                return _context.Axes?.Axes.Count == 4 && lengths.Length - (isColour ? 1 : 0) == 4
                    ? Plain(lengths, byPlane) with { IsColour = isColour }
                    : stack.ToArray(() => new Pages(this, byPlane), _file, _context);
            }
        }

        if (_page.Samples == 1)
        {
            var isFleet =
                saved is { Length: > 3 } && (!_description.HasMetadata || saved[..^2].Count(length => length > 1) > 1);
            return Plain(isFleet ? saved! : Stack);
        }

        // Unless told otherwise, tifffile saves an array of three or four frames, or of three or four columns, as
        // colour.
        var isPicture = _page is { IsColour: true, Planar: false }
            && (_page.Bits == 8 || _description.HasMetadata || _description.SavedAxes.EndsWith('S'));
        if (saved is not null && (!isPicture || _context.Axes?.Axes.Count == saved.Length))
        {
            _context.Guesses.Add(
                _file,
                $"its samples are taken as an array of {Words.Shape(saved)}, not as colours",
                "it was saved with that shape",
                ReadKeys.Axes);
            return Plain(saved, _page.Planar);
        }

        return Plain([.. Stack, _page.Samples]) with { IsColour = true };
    }

    /// <summary>The axes of the values, if the file says what they mean and some may be channels.</summary>
    private List<StackAxis>? StatedAxes(int[]? saved)
    {
        if (saved is not null)
        {
            var letters = _description.SavedAxes;
            var isUsable = letters.Length == saved.Length && letters.Distinct().Count() == letters.Length
                && letters.Contains("YX", StringComparison.Ordinal)
                && (letters.AsSpan().ContainsAny('C', 'S') || letters.StartsWith("TZ", StringComparison.Ordinal));
            return isUsable ? [.. letters.Zip(saved, (letter, length) => new StackAxis(letter, length))] : null;
        }

        var axes = _series?.Axes ?? _description.PageAxes(_page);
        var stated = axes.Aggregate(1.0, (count, axis) => count * axis.Length);
        if (_pages > 1 && stated != _pages && stated != _pages * (double)_page.Samples
            && axes.Count(axis => axis.Length > 1) > 1)
        {
            throw new UnsupportedFileException(
                $"it has {Words.Count(_pages, "page")} of a stack of "
                    + $"{Words.Shape([.. axes.Select(axis => axis.Length)])}",
                "Save each stack whole, in a file of its own");
        }

        return
        [
            .. stated == _pages ? axes : [new StackAxis('T', _pages)],
            new('Y', _page.Size.Rows),
            new('X', _page.Size.Columns),
            new('S', _page.Samples),
        ];
    }

    private NumericArray Plain(int[] shape, bool byPlane = false) =>
        new("", shape, ColumnMajor: false, () => new Pages(this, byPlane));

    /// <summary>Decodes the pages as they are reached.</summary>
    private sealed class Pages : ValueReader
    {
        private readonly TiffFile _tiff;
        private readonly BlockValues _values;

        public Pages(TiffReader reader, bool byPlane)
        {
            var page = reader._page;
            var bytes = new byte[page.Length * page.Type.Size];
            _tiff = new TiffFile(reader._file);
            _values = new BlockValues(page.Length, page.Type, number =>
            {
                var own = (int)Math.Min(number, reader._directories.Count - 1);
                page.Decode(
                    _tiff.DirectoryAt(reader._directories[own]), (number - own) * page.StoredBytes, bytes, byPlane);
                return bytes;
            });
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
