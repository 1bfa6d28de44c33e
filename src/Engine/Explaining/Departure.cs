namespace GridCV.Engine.Explaining;

/// <summary>A signal of an asset in service that has left the training fleet's normal range.</summary>
/// <param name="Profile">How the signal behaved in training.</param>
/// <param name="Level">Its level now.</param>
/// <param name="History">Its level at some of the asset's ages, from the youngest to now.</param>
internal sealed record Departure(SignalProfile Profile, double Level, IReadOnlyList<(double Age, double Level)> History)
{
    private const int MaxHistory = 60;

    // One level in ten is outside the normal range by chance, so a signal must be beyond it by this share of its width.
    private const double MinExcess = 0.15;

    public bool IsAbove => Level > Profile.Normal.High;

    /// <summary>The share of the training failures that ended on the same side of the normal range.</summary>
    public double FailedAlike => IsAbove ? Profile.FailedAbove : Profile.FailedBelow;

    /// <summary>How far the level is outside the normal range, in widths of that range.</summary>
    public double Excess
    {
        get
        {
            var normal = Profile.Normal;
            var distance = Math.Max(Level - normal.High, normal.Low - Level);

            // A counter that is normally zero has a range of no width. The floor also absorbs rounding errors.
            var width = Math.Max(normal.High - normal.Low, 1e-6 * Math.Max(Math.Abs(normal.Median), Math.Abs(Level)));
            return distance > 0 ? distance / width : 0;
        }
    }

    /// <summary>
    /// An asset's departures. First come those that were commonest before the training failures, and are farthest out.
    /// They describe the readings, and are not derived from the model's forecast.
    /// </summary>
    public static List<Departure> Of(Asset asset, Dataset dataset, FleetProfile fleet)
    {
        var departures = new List<Departure>();
        var reader = new LevelReader(dataset, fleet.Window, fleet.OperatingPoint);
        foreach (var profile in fleet.Signals)
        {
            var levelOf = reader.Of(profile.Signal);
            var departure = new Departure(profile, levelOf(asset, asset.FrameCount), []);
            if (departure.Excess >= MinExcess)
            {
                var stride = ((asset.FrameCount - 1) / MaxHistory) + 1;
                var history = Enumerable.Range(1, asset.FrameCount)
                    .Where(count => (asset.FrameCount - count) % stride == 0)
                    .Select(count => (AgeAt(count), Level: levelOf(asset, count)))
                    .Where(point => double.IsFinite(point.Level));
                departures.Add(departure with { History = [.. history] });
            }
        }

        // The distance saturates, so that a wild value of an irrelevant channel does not come first.
        return [.. departures.OrderByDescending(one => (one.FailedAlike + 0.01) * one.Excess / (1 + one.Excess))];

        double AgeAt(int count) => dataset.Timeline.TimeOf(asset.FrameNumbers.Span[count - 1]);
    }
}
