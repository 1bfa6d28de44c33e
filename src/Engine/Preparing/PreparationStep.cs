using System.Text.Json.Serialization;

namespace GridCV.Engine.Preparing;

/// <summary>
/// One thing that is done to every stream before the fit sees it. It is learned from training assets alone.
/// </summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(ChannelScreen), "channelScreen")]
[JsonDerivedType(typeof(ChannelScaling), "scaling")]
[JsonDerivedType(typeof(GlitchScreen), "glitchScreen")]
[JsonDerivedType(typeof(NoiseWhitening), "whitening")]
[JsonDerivedType(typeof(BlockWhitening), "blockWhitening")]
[JsonDerivedType(typeof(CosineTerms), "cosineTerms")]
[JsonDerivedType(typeof(SortedValues), "sortedValues")]
[JsonDerivedType(typeof(StartingState), "startingState")]
[JsonDerivedType(typeof(TimeBinning), "binning")]
internal abstract record PreparationStep
{
    /// <summary>Whether the step writes new values. If not, a large stream can be read where it lies.</summary>
    public virtual bool ChangesValues() => true;

    /// <summary>Whether the step can remove whole frames.</summary>
    public virtual bool DropsFrames() => false;

    /// <summary>Whether a step that was read from a file suits frames of this size.</summary>
    public virtual bool Fits(int rows, int columns) => true;

    /// <summary>The size of a frame after the step.</summary>
    public virtual (int Rows, int Columns) ShapeOf(int rows, int columns) => (rows, columns);

    /// <summary>Applies the step to the first frames of a stream, as if no later ones had arrived.</summary>
    /// <param name="stream">The result of the steps before.</param>
    /// <param name="count">How many of its observed frames to take.</param>
    /// <param name="inScratch">Whether new values may lie in scratch memory.</param>
    public abstract Asset Apply(Asset stream, int count, bool inScratch);

    /// <summary>
    /// Whether the first <paramref name="count"/> frames come out differently once <paramref name="laterCount"/> have
    /// arrived. Only a step that looks ahead can say yes.
    /// </summary>
    public virtual bool IsRevised(Asset stream, int count, int laterCount) => false;

    /// <summary>The step's reasons for doubting a forecast that is made after so many frames.</summary>
    public virtual Warnings FlagsAt(Asset stream, int count) => Warnings.None;
}
