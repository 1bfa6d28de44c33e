using GridCV.Engine.Caching;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Preparing;

/// <summary>Drops frames that lie much further from their stream's running median than frames usually move.</summary>
/// <param name="Limit">The distance past which a frame is a glitch.</param>
internal sealed record GlitchScreen(double Limit) : PreparationStep
{
    /// <summary>The limit, in median steps from one training frame to the next.</summary>
    public const double Steps = 20;

    /// <summary>Null when no stream ever moves.</summary>
    /// <param name="assets">The training assets.</param>
    /// <param name="before">The steps that come before the screen.</param>
    /// <param name="context">Lends threads.</param>
    public static GlitchScreen? Learn(IReadOnlyList<Asset> assets, Preparation before, BuildContext context)
    {
        var byAsset = context.Map(assets, asset =>
        {
            using var scope = Scratch.Open();
            return FrameDistances.Of(before.Apply(asset, inScratch: true)).Steps;
        });
        var steps = new List<double>(assets.Sum(asset => asset.FrameCount));
        Array.ForEach(byAsset, steps.AddRange);
        steps.RemoveAll(step => !(step > 0));
        return steps.Count == 0 ? null : new GlitchScreen(Steps * Quantiles.Median(steps));
    }

    public override bool ChangesValues() => false;

    public override bool DropsFrames() => true;

    public override Asset Apply(Asset stream, int count, bool inScratch) =>
        Without(stream.FirstFrames(count), Glitches(stream, count), inScratch);

    public override bool IsRevised(Asset stream, int count, int laterCount) =>
        !Glitches(stream, count).SequenceEqual(Glitches(stream, laterCount).Where(position => position < count));

    /// <summary>
    /// The newest frame is kept and flagged. Nothing follows it to tell a glitch from a real change, and a real change
    /// is what matters most.
    /// </summary>
    public override Warnings FlagsAt(Asset stream, int count) =>
        FrameDistances.FromMedianOf(stream, count - 1, count) > Limit ? Warnings.Jump : Warnings.None;

    /// <summary>The stream without the frames at some positions, which are in rising order.</summary>
    public static Asset Without(Asset stream, int[] positions, bool inScratch)
    {
        if (positions.Length == 0)
        {
            return stream;
        }

        var size = stream.Frame(0).Length;
        var numbers = new int[stream.FrameCount - positions.Length];
        var values = Scratch.OrHeap(numbers.Length * size, inScratch);
        foreach (var (kept, position) in Enumerable.Range(0, stream.FrameCount).Except(positions).Index())
        {
            numbers[kept] = stream.FrameNumbers.Span[position];
            stream.Frame(position).CopyTo(values.Span[(kept * size)..]);
        }

        return stream.WithFrames(numbers, values);
    }

    /// <summary>The positions of the glitches among a stream's first frames.</summary>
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
}
