using GridCV.Engine.Data;
using GridCV.Engine.Laws;
using GridCV.Engine.Numerics;
using GridCV.Engine.Options;
using GridCV.Engine.Projecting;
using GridCV.Engine.Regression;

namespace GridCV.Engine.Predicting;

/// <summary>
/// A fitted law of life, the reasons for doubting it, and how far the error of its estimates widens it.
/// </summary>
internal readonly record struct Forecast(
    LifeDistribution Distribution, Warnings Flags, SampleAllowance Allowance = default);

/// <summary>What a regression on cores learns from. The projection lies in scratch memory.</summary>
/// <param name="Streams">The training streams, projected.</param>
/// <param name="Basis">The fitted basis.</param>
/// <param name="Lives">The training lives.</param>
/// <param name="Law">The law of life.</param>
/// <param name="Degree">The highest power of each feature.</param>
/// <param name="Timeline">The times of the frames.</param>
internal sealed record CoreTraining(
    Projection Streams, Basis Basis, TrainingLives Lives, LifeLaw Law, int Degree, Timeline Timeline)
{
    /// <summary>The cores of the whole training streams, when the fit has them at hand.</summary>
    public LaneBuffer? WholeCores { get; init; }

    public int Features => Streams.Ranks.Features;
}

/// <summary>A head that regresses life on cores. The cross-validation and the saved model use the same one.</summary>
internal interface ICoreHead
{
    /// <summary>One forecast for each query.</summary>
    /// <param name="training">What to learn from.</param>
    /// <param name="queries">What to predict.</param>
    /// <param name="cores">The core of query i, at place i.</param>
    Forecast[] Predict(CoreTraining training, QueryCores queries, LaneBuffer cores);
}

internal static class CoreHeads
{
    public static ICoreHead For(ProtocolRules rules) =>
        rules.UsesWholeStreams ? WholeStreamHead.Instance : LandmarkHead.Instance;
}
