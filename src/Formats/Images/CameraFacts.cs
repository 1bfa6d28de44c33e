using System.Globalization;
using BitMiracle.LibTiff.Classic;
using GridCV.Engine;
using GridCV.Formats.Files;

namespace GridCV.Formats.Images;

/// <summary>What a camera wrote into a file besides the pixels. A file that is damaged states nothing.</summary>
internal static class CameraFacts
{
    /// <summary>Whether a file holds FLIR's own data. Null if it is too damaged to tell.</summary>
    public static bool? IsRadiometric(InputFile file) => Leniently<bool?>(
        file, () => file.Format is FlirFormat || (file.Format is JpegFormat && JpegHeader.Of(file).HasFlirData));

    /// <summary>
    /// When each of a file's frames was taken, in seconds since 1970 on the camera's own clock. Null unless all say.
    /// </summary>
    public static double[]? TimesIn(InputFile file)
    {
        var times = Leniently<double[]>(file, () => file.Format switch
        {
            FlirFormat => [.. FlirFrame.AllIn(file).Select(frame => frame.Time)],
            JpegFormat => [TimeOfJpeg(file)],
            TiffFormat => [ExifTime(file)],
            _ => [],
        });
        return times is [_, ..] && !times.Any(double.IsNaN) ? times : null;
    }

    /// <summary>The time in FLIR's record comes first, since programs that edit photographs leave it alone.</summary>
    private static double TimeOfJpeg(InputFile file)
    {
        var header = JpegHeader.Of(file);
        using var flir = header.HasFlirData ? header.FlirData().Open() : null;
        return flir is not null && FlirFrame.At(flir, 0).Time is > 0 and var time ? time
            : header.Exif() is { Format: TiffFormat } exif ? ExifTime(exif)
            : double.NaN;
    }

    /// <summary>
    /// EXIF's DateTimeOriginal. TIFF's own DateTime is when the file was last saved, and is not used.
    /// </summary>
    private static double ExifTime(InputFile file)
    {
        using var tiff = new TiffFile(file);
        var text = tiff.Directories().FirstOrDefault()?.Numbers(TiffTag.EXIFIFD) is [> 0 and var position]
            ? tiff.DirectoryAt(position).Text(TiffTag.EXIF_DATETIMEORIGINAL)
            : "";
        return DateTime.TryParseExact(text, "yyyy:MM:dd HH:mm:ss", CultureInfo.InvariantCulture, default, out var date)
            ? (date - DateTime.UnixEpoch).TotalSeconds
            : double.NaN;
    }

    /// <summary>Damage that matters is reported when the pixels are read.</summary>
    private static T? Leniently<T>(InputFile file, Func<T> read)
    {
        try
        {
            return file.TranslateErrors(read);
        }
        catch (InputException)
        {
            return default;
        }
    }
}
