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
    public static ModelVersion1 Of(ModelState state)
    {
        var steps = state.Preparation;
        var fixedSteps = new FixedSteps(
            steps.Find<ChannelScaling>(), steps.Find<GlitchScreen>(), steps.Find<StartingState>() is not null);
        return new ModelVersion1(
            state.Candidate, state.Options, state.Rows, state.Columns, state.Timeline, state.Channels, state.Metadata,
            state.Iterations, state.Stop, fixedSteps, state.Basis, state.Training);
    }

    public ModelState ToState() =>
        new(Candidate, Options, Rows, Columns, Timeline, Channels, Metadata, Iterations, Stop, Preparation.ToList(),
            Basis, Training);

    /// <summary>The three steps that this version can hold, in the order in which they are applied.</summary>
    internal sealed record FixedSteps(ChannelScaling? Scaling, GlitchScreen? Screen, bool Relative)
    {
        public Preparation ToList() =>
            new Preparation([]).Then(Scaling).Then(Screen).Then(Relative ? new StartingState() : null);
    }
}
