using GridCV.Engine;
using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;

namespace GridCV.Formats.Images;

/// <summary>Chooses between a JPEG's picture and the temperatures that a thermal camera stored with it.</summary>
internal static class RadiometricJpeg
{
    /// <summary>The pixels of a small thermal sensor. A picture may be enlarged, and so have more.</summary>
    private const int SensorPixels = 160 * 120;

    private const string WhyNotPictures =
        "A picture's shades are not temperatures, and the camera may scale each picture anew.";

    /// <summary>The file's temperatures; null if its picture is to be read.</summary>
    public static NumericArray? Temperatures(InputFile file, FrameSize picture, ReadContext context)
    {
        var header = JpegHeader.Of(file);
        if (context.Options.Picture)
        {
            context.SaveSetting(MetadataKeys.Picture, IsRadiometric(header, picture) ? "true" : null);
            return null;
        }

        if (!header.HasFlirData)
        {
            if (IsRadiometric(header, picture))
            {
                WarnOfPictures(
                    "they are in DJI's form or one like it, whose calibration is not published",
                    "Export the temperatures as TIFF or CSV with the maker's software, such as DJI's Thermal SDK",
                    context);
            }

            return null;
        }

        try
        {
            return OfFlir(header.FlirData(), picture, context);
        }
        catch (Exception fault) when (fault is InvalidDataException or EndOfStreamException
            && context.Training is { } training && training[MetadataKeys.Temperatures] is null
            && training.HadFramesOf(picture))
        {
            // A model of pictures has no use for the part that is damaged.
            return null;
        }
    }

    private static NumericArray? OfFlir(InputFile data, FrameSize picture, ReadContext context)
    {
        using var stream = data.Open();
        var frame = data.Format is FlirFormat ? FlirFrame.At(stream, 0) : new();
        if (FlirReader.Obstacle(frame, stream) is { } obstacle)
        {
            WarnOfPictures($"FLIR's data is there but {obstacle}", FlirReader.ExportThem, context);
            return null;
        }

        return IsForPictures(frame.Size, picture, context) ? null : FlirReader.Read([frame], data, context);
    }

    private static bool IsRadiometric(JpegHeader header, FrameSize picture) =>
        header.HasFlirData || header.OtherRawBytes >= 2 * Math.Min(picture.Length, SensorPixels);

    private static void WarnOfPictures(string reason, string remedy, ReadContext context) => context.Warn(
        $"The pictures of the radiometric JPEG files were read, and not the temperatures: {reason}.",
        OptionKey.Spell($"{WhyNotPictures} {remedy}, or give {ReadKeys.Picture} if the pictures are what you want."));

    /// <summary>
    /// A model that was not trained on a camera's own temperatures had either pictures or an export. Only the size of
    /// its frames can show that it had an export.
    /// </summary>
    private static bool IsForPictures(FrameSize thermal, FrameSize picture, ReadContext context)
    {
        if (context.Training is not { } training || training[MetadataKeys.Temperatures] is not null
            || context.Options.Emissivity is not null || (training.HadFramesOf(thermal) && thermal != picture))
        {
            return false;
        }

        const string Finding = "The pictures of the radiometric JPEG files are read, and not their temperatures";
        if (thermal == picture)
        {
            context.Warn(
                $"{Finding}, since the model was not trained on a camera's own temperatures.",
                OptionKey.Spell(
                    $"Give {ReadKeys.Picture} if it was trained on pictures, or {ReadKeys.Emissivity} if on exported "
                    + "temperatures."));
        }
        else
        {
            context.Notices.Add($"{Finding}, as they were for the model. A new sweep would read the temperatures.");
        }

        return true;
    }
}
