using GridCV.Engine.Data;
using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;
using GridCV.Engine.Preparing;
using GridCV.Engine.Projecting;

namespace GridCV.Engine.Models;

/// <summary>
/// Checks that a model's parts fit together. Every size must be backed by values in the file, so that a header cannot
/// make a prediction allocate at will.
/// </summary>
internal static class ModelChecks
{
    /// <summary>The first part that is wrong, or null.</summary>
    public static string? FaultOf(ModelState state)
    {
        if (state.Options.Faults().Any() || !Enum.IsDefined(state.Candidate.Law)
            || !Enum.IsDefined(state.Candidate.View) || !(state.Timeline.Interval > 0))
        {
            return "settings";
        }

        if (!state.Preparations().All(preparation => ChannelsFit(state, preparation)))
        {
            return "channels";
        }

        if (!FactorsFit(state.Basis, state.Candidate, state))
        {
            return "factors";
        }

        var hasFailures = state.Training.Count(asset => asset is { Failed: true }) >= FleetChecks.MinFailures;
        if (!hasFailures || !state.Training.All(asset => StreamFits(asset, state.Basis)) || !RecordsFit(state))
        {
            return "training assets";
        }

        if (state.Modes is { } modes && !ModesFit(modes, state))
        {
            return "failure modes";
        }

        return state.Blend is null || BlendChecks.Fits(state.Blend, state) ? null : "heads";
    }

    public static bool FactorsFit(Basis basis, Candidate candidate, ModelState state) =>
        candidate.Ranks is var ranks
        && state.PreparationOf(candidate.View)?.ShapeOf(state.Rows, state.Columns) is var (rows, columns)
        && basis.Rows.HasShape(rows, Math.Min(rows, ranks.P1))
        && basis.Columns.HasShape(columns, ranks.P2)
        && basis.Time.HasShape(basis.Time.Size, ranks.P3)
        && (double)ranks.P1 * ranks.P2 * ranks.P3 <= RankGrid.MaxFeatures;

    public static bool StreamFits(TrainingAsset? asset, Basis basis)
    {
        if (asset is not { Frames.Length: > 0, Life: > 0 })
        {
            return false;
        }

        // A projected frame is its P1 x P2 values and, in a stream with holes, its Gram matrix.
        var values = basis.Rows.Rank * basis.Columns.Rank;
        var gram = LowerTriangle.Length(basis.Rows.Rank) * LowerTriangle.Length(basis.Columns.Rank);
        var width = asset.Values.Length / (double)asset.Frames.Length;
        return FramesRise(asset.Frames, basis.Time.Size) && (width == values || width == values + gram);
    }

    private static bool ModesFit(ModeStates modes, ModelState state) =>
        modes.All is { Count: > 0 and <= FailureModes.MaxModes } && !state.Options.Rules.UsesWholeStreams
        && modes.All.Index().All(one => one.Item is { Mode: { Failures: > 0, Labels.Count: > 0 } } && (
            one.Item.Model is { } own
                ? own.Modes is null && (own.Rows, own.Columns) == (state.Rows, state.Columns) && FaultOf(own) is null
                : !modes.AreParts || one.Index == 0))
        && modes.All.DistinctBy(one => one.Mode.Name).Count() == modes.All.Count;

    private static bool ChannelsFit(ModelState state, Preparation? preparation)
    {
        var suitsFrames = state.Channels is null
            ? preparation?.Find<ChannelScaling>() is null && preparation?.Find<ChannelScreen>() is null
            : state.Channels.Count == state.Rows && state.Columns == 1;
        return suitsFrames && preparation?.Fits(state.Rows, state.Columns) == true;
    }

    private static bool RecordsFit(ModelState state) =>
        (state.Coverage is null
            || (state.Coverage.Frames.Length > 0 && state.Coverage.Frames.Length == state.Coverage.Shares.Length))
        && (state.Histories ?? []).All(one => one?.IsValid() == true && FramesRise(one.Frames, Dataset.MaxFrameNumber))
        && (state.Profile is null || state.Profile.Fits(state.Rows, state.Columns))
        && (state.References ?? [])
            .All(stream => stream is not null && FramesRise(stream.Frames, Dataset.MaxFrameNumber)
                && stream.Values.LongLength == (long)stream.Frames.Length * state.Rows * state.Columns);

    private static bool FramesRise(int[] frames, int last) =>
        frames is [>= 1, ..] && frames[^1] <= last && frames.Zip(frames.Skip(1)).All(pair => pair.First < pair.Second);
}
