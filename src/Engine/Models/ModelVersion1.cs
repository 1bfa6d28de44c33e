using GridCV.Engine.Data;
using GridCV.Engine.Preparing;
using GridCV.Engine.Projecting;

namespace GridCV.Engine.Models;

/// <summary>The JSON of version 1 of the model file. Its names and shapes are released, and never change.</summary>
internal sealed record ModelVersion1(
    Candidate Candidate,
    FitOptions Options,
    int Rows,
    int Columns,
    Timeline Timeline,
    IReadOnlyList<string>? Channels,
    IReadOnlyDictionary<string, string> Metadata,
    int Iterations,
    StopReason Stop,
    ModelVersion1.FixedSteps Preparation,
    Basis Basis,
    IReadOnlyList<TrainingAsset> Training)
{
    /// <summary>
    /// A table's means and standard deviations are enough to screen its dropouts, which this version did not.
    /// </summary>
    public static ModelState WithChannelScreen(ModelState state) =>
        state.Options is { Screen: true, Standardize: true } && state.Preparation.Find<ChannelScaling>() is { } scaling
            ? state with { Preparation = new([ChannelScreen.Around(scaling, state.Rows), .. state.Preparation.Steps]) }
            : state;

    public ModelState ToState() =>
        new(Candidate, Options with { Whiten = false }, Rows, Columns, Timeline, Channels, Metadata, Iterations, Stop,
            Preparation.ToList(), Basis, Training);

    /// <summary>The three steps that this version can hold, in the order in which they are applied.</summary>
    internal sealed record FixedSteps(ChannelScaling? Scaling, GlitchScreen? Screen, bool Relative)
    {
        public Preparation ToList() =>
            new Preparation([]).Then(Scaling).Then(Screen).Then(Relative ? new StartingState() : null);
    }
}
