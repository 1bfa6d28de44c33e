namespace GridCV.Engine;

/// <summary>Finds frames that lie much further from the running median of their stream than frames usually move.</summary>
/// <param name="Limit">The distance past which a frame is a glitch.</param>
internal sealed record GlitchScreen(double Limit)
{
    /// <summary>The limit, in median steps from one training frame to the next.</summary>
    public const double Steps = 20;

    /// <summary>Null when no stream ever moves.</summary>
    public static GlitchScreen? Learn(IReadOnlyList<Asset> assets, ChannelScaling? scaling)
    {
        var steps = new List<double>(assets.Sum(asset => asset.FrameCount));
        foreach (var asset in assets)
        {
            using var scope = Scratch.Open();
            steps.AddRange(FrameDistances.Of(scaling?.Apply(asset, inScratch: true) ?? asset).Steps);
        }

        steps.RemoveAll(step => !(step > 0));
        return steps.Count == 0 ? null : new GlitchScreen(Steps * Quantiles.Median(steps));
    }

    /// <summary>
    /// The positions of the glitches in a stream's first frames. The newest frame is never one: see <see cref="EndsInJump"/>.
    /// </summary>
    public int[] Glitches(Asset stream, int count)
    {
        var known = FrameDistances.Of(stream).FromMedian;
        List<int>? glitches = null;
        for (var position = 0; position < count - 1; position++)
        {
            var sameWindow = count == stream.FrameCount || (count >= 4 && position + FrameDistances.HalfWindow < count);
            if ((sameWindow ? known[position] : FrameDistances.FromMedianOf(stream, position, count)) > Limit)
            {
                (glitches ??= []).Add(position);
            }
        }

        return glitches?.ToArray() ?? [];
    }

    /// <summary>
    /// Nothing follows the newest frame to tell a glitch from a real change, and a real one is what matters most.
    /// </summary>
    public bool EndsInJump(Asset stream, int count) => FrameDistances.FromMedianOf(stream, count - 1, count) > Limit;
}
