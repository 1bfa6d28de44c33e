namespace GridCV.Formats.Options;

/// <summary>
/// Chooses the blocks to which large frames are reduced when no bin is given. The choice rests on the data alone, and
/// not on the machine's memory, so that the same files give the same model anywhere.
/// </summary>
internal static class FrameReduction
{
    /// <summary>Data of up to this many values, 2 GB as doubles, is left whole.</summary>
    public const long MaxWholeValues = 1L << 28;

    /// <summary>Larger data is brought down to this many, 400 MB, as far as its frames allow.</summary>
    private const long WantedValues = 50L << 20;

    /// <summary>Frames of up to 256 x 256 are left whole, and so are strips such as spectra.</summary>
    private const int MaxWholePixels = 1 << 16, MinSide = 64;

    /// <summary>A reduced frame keeps at least this many pixels: 640 x 480 goes no lower than 80 x 60.</summary>
    private const int MinPixels = 1 << 12;

    /// <summary>The side of a block, a power of two. It is 1 for frames that are left whole.</summary>
    public static int BlockFor(FrameSize size, double frames)
    {
        if (frames * size.Length <= MaxWholeValues || size.Length <= MaxWholePixels
            || Math.Min(size.Rows, size.Columns) < MinSide)
        {
            return 1;
        }

        var block = 2;
        while (frames * size.Length / block / block > WantedValues && size.Length / (4L * block * block) >= MinPixels)
        {
            block *= 2;
        }

        return block;
    }
}
