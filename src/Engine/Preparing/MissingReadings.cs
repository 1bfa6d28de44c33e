using GridCV.Engine.Packing;

namespace GridCV.Engine.Preparing;

/// <summary>What the newest frames of a stream lack.</summary>
/// <param name="IsSilent">Whether the stream has no reading at all.</param>
/// <param name="Share">The share of the entries that are missing from its newest few frames.</param>
/// <param name="RowsWithout">
/// For each channel of a table, how many of the newest rows lack it. Empty for images.
/// </param>
internal sealed record MissingReadings(bool IsSilent, double Share, int[] RowsWithout)
{
    /// <summary>A channel that has been missing for this many rows may be out of order.</summary>
    public const int OutageRows = 3;

    private const int RecentFrames = 5;

    /// <summary>Null when the newest frame is whole.</summary>
    public static MissingReadings? Of(Asset stream, int count, bool isTable)
    {
        if (!Holes.In(stream.Frame(count - 1)))
        {
            return null;
        }

        var newestFirst = Enumerable.Range(0, count).Select(i => count - 1 - i);
        double Observed(int position) => Holes.ObservedFraction(stream.Frame(position));
        int RowsWithout(int channel) =>
            newestFirst.TakeWhile(position => double.IsNaN(stream.Frame(position)[channel])).Count();
        return new MissingReadings(
            newestFirst.All(position => Observed(position) == 0),
            1 - newestFirst.Take(RecentFrames).Average(Observed),
            isTable ? [.. Enumerable.Range(0, stream.Frame(0).Length).Select(RowsWithout)] : []);
    }
}
