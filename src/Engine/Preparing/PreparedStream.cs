namespace GridCV.Engine.Preparing;

/// <summary>
/// A stream that has been prepared up to some frame, with the input of each step. That lets forecasts at earlier frames
/// share the work.
/// </summary>
internal sealed class PreparedStream
{
    private readonly List<(PreparationStep Step, Asset Input, int Count)> _steps = [];
    private readonly Asset _screened;
    private readonly ChannelScaling? _channels;

    /// <param name="asset">The asset as it was read.</param>
    /// <param name="count">How many of its observed frames to prepare.</param>
    /// <param name="preparation">The steps.</param>
    public PreparedStream(Asset asset, int count, Preparation preparation)
    {
        _screened = asset;
        _channels = preparation.Find<ChannelScaling>();
        foreach (var step in preparation.Steps)
        {
            _steps.Add((step, asset, count));
            asset = step.Apply(asset, count, inScratch: false);
            _screened = step is ChannelScreen ? asset : _screened;
            count = asset.FrameCount;
        }

        Result = asset.FirstFrames(count);
    }

    public Asset Result { get; }

    /// <summary>Whether the result up to a frame number is what it would be had the stream ended there.</summary>
    public bool Serves(int frame) => _steps.TrueForAll(
        entry => entry.Input.CountUpTo(frame) is var count
            && (count == entry.Count || !entry.Step.IsRevised(entry.Input, count, entry.Count)));

    /// <summary>
    /// What the steps doubt about a forecast at a frame number that this stream <see cref="Serves"/>.
    /// </summary>
    public Warnings FlagsAt(int frame) => _steps.Aggregate(
        Warnings.None, (flags, entry) => flags | entry.Step.FlagsAt(entry.Input, entry.Input.CountUpTo(frame)));

    /// <summary>What the frames up to such a frame number lack, in the data's own channels.</summary>
    public MissingReadings? MissingAt(int frame) =>
        MissingReadings.Of(_screened, _screened.CountUpTo(frame), _channels);
}
