using GridCV.Engine.Packing;

namespace GridCV.Engine.Preparing;

/// <summary>What the newest frames of a stream lack.</summary>
/// <param name="IsSilent">Whether the stream has no reading at all.</param>
/// <param name="Share">The share of the entries that are missing from its newest few frames.</param>
/// <param name="RowsWithout">
/// For each channel of a table, how many of the newest rows lack it; 0 for an unrelated one. Empty for images.
/// </param>
internal sealed record MissingReadings(bool IsSilent, double Share, int[] RowsWithout)
{
    /// <summary>A channel that has been missing for this many rows may be out of order.</summary>
    public const int OutageRows = 3;

    private const int RecentFrames = 5;

    /// <summary>Null when the newest frame is whole.</summary>
    /// <param name="stream">The stream, with the data's own channels.</param>
    /// <param name="count">How many of its frames have arrived.</param>
    /// <param name="channels">Which channels of a table are used. Null for images.</param>
    public static MissingReadings? Of(Asset stream, int count, ChannelScaling? channels)
    {
        if (!Holes.In(stream.Frame(count - 1)))
        {
            return null;
        }

        var newestFirst = Enumerable.Range(0, count).Select(i => count - 1 - i);
        double Observed(int position) => Holes.ObservedFraction(stream.Frame(position));
        bool IsEmpty(int position) => channels is { Unrelated.Length: > 0 }
            ? Array.TrueForAll(channels.Kept, channel => double.IsNaN(stream.Frame(position)[channel]))
            : Observed(position) == 0;
        int RowsWithout(int channel) => channels!.Unrelated.AsSpan().BinarySearch(channel) >= 0
            ? 0
            : newestFirst.TakeWhile(position => double.IsNaN(stream.Frame(position)[channel])).Count();
        return new MissingReadings(
            newestFirst.All(IsEmpty),
            1 - newestFirst.Take(RecentFrames).Average(Observed),
            channels is not null ? [.. Enumerable.Range(0, stream.Frame(0).Length).Select(RowsWithout)] : []);
    }
}
