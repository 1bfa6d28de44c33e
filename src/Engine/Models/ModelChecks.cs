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
        if (state.Options.Faults().Any() || !Enum.IsDefined(state.Candidate.Law) || !(state.Timeline.Interval > 0))
        {
            return "settings";
        }

        if (!ChannelsFit(state))
        {
            return "channels";
        }

        if (!FactorsFit(state))
        {
            return "factors";
        }

        var hasFailures = state.Training.Count(asset => asset is { Failed: true }) >= FleetChecks.MinFailures;
        return hasFailures && state.Training.All(asset => StreamFits(asset, state.Basis)) ? null : "training assets";
    }

    private static bool ChannelsFit(ModelState state)
    {
        var scaling = state.Preparation.Find<ChannelScaling>();
        if (state.Channels is null)
        {
            return scaling is null;
        }

        if (state.Channels.Count != state.Rows || state.Columns != 1)
        {
            return false;
        }

        return scaling is null
            || (scaling.Means.Length == scaling.Kept.Length
                && scaling.Scales.Length == scaling.Kept.Length
                && scaling.Kept.All(channel => channel >= 0 && channel < state.Rows));
    }

    private static bool FactorsFit(ModelState state)
    {
        var basis = state.Basis;
        var ranks = state.Candidate.Ranks;
        return HasShape(basis.Rows, state.Preparation.RowsOf(state.Rows), ranks.P1)
            && HasShape(basis.Columns, state.Columns, ranks.P2)
            && HasShape(basis.Time, basis.Time.Size, ranks.P3)
            && (double)ranks.P1 * ranks.P2 * ranks.P3 <= RankGrid.MaxFeatures;
    }

    private static bool HasShape(Factor factor, int size, int rank) =>
        rank >= 1 && rank <= size
        && factor.Size == size && factor.Rank == rank && factor.Values.LongLength == (long)size * rank;

    private static bool StreamFits(TrainingAsset? asset, Basis basis)
    {
        if (asset is not { Frames.Length: > 0, Life: > 0 })
        {
            return false;
        }

        var framesRise = asset.Frames.Zip(asset.Frames.Skip(1)).All(pair => pair.First < pair.Second);
        var framesInRange = asset.Frames[0] >= 1 && asset.Frames[^1] <= basis.Time.Size;

        // A projected frame is its P1 x P2 values and, in a stream with holes, its Gram matrix.
        var values = basis.Rows.Rank * basis.Columns.Rank;
        var gram = LowerTriangle.Length(basis.Rows.Rank) * LowerTriangle.Length(basis.Columns.Rank);
        var width = asset.Values.Length / (double)asset.Frames.Length;
        return framesRise && framesInRange && (width == values || width == values + gram);
    }
}
