using GridCV.Engine.Cells;
using GridCV.Engine.Features;
using GridCV.Engine.Models;

namespace GridCV.Engine.Jobs;

/// <summary>Fits the grid's winner and the members of a blend to all the assets, side by side.</summary>
internal sealed class BlendTrainer(Dataset dataset, FitOptions options, CellFitter fitter)
{
    /// <summary>The model, and notices about its heads.</summary>
    /// <param name="winner">The grid's winner.</param>
    /// <param name="blend">The finished heads' stage. Null for a protocol that has none.</param>
    /// <param name="cancellationToken">Stops the fits.</param>
    public (Model Model, List<string> Notices) Train(
        Candidate winner, BlendSearch? blend, CancellationToken cancellationToken)
    {
        var keys = blend?.Recipe.Members ?? [];
        var members = new MemberState[keys.Length];
        ModelState? state = null;
        TrainingSummary? summary = null;

        // The networks and forests take longest, so they go first.
        Action[] fits =
        [
            .. keys.Index().OrderByDescending(key => key.Item.Setting.UsesRows).Select(
                key => (Action)(() => members[key.Index] = FitMember(blend!, key.Index, cancellationToken))),
            () => state = FitCandidate(winner, cancellationToken),
            () => summary = new TrainingSummary(dataset, options),
        ];
        SideBySide.Run(fits.Length, index => fits[index](), cancellationToken);

        List<string> notices = [.. blend?.Notices ?? []];
        HazardTraining? hazards = null;
        if (keys.Any(key => key.Setting.UsesRows))
        {
            // The features themselves are not read after the lease.
            using var rows = fitter.RowsOf(Split.Whole, cancellationToken);
            hazards = rows.Value.Training;
        }

        if (hazards is { IsSubsampled: true })
        {
            notices.Add($"To save memory, the network and the forest learned from one frame in {hazards.Stride}.");
        }

        var blended = blend is null
            ? null
            : new BlendState(
                members,
                blend.Recipe.Rule.NearTerm,
                blend.Recipe.Rule.Recalibration,
                hazards?.Map,
                hazards?.Rows.Edges ?? []);
        return (Model.Checked(summary!.AddTo(state!) with { Blend = blended }, dataset), notices);
    }

    private ModelState FitCandidate(Candidate candidate, CancellationToken cancellationToken)
    {
        var cell = new Cell(Split.Whole, Method.Supervised, candidate);
        using var fold = fitter.FoldOf(cell);
        return ModelTrainer.Fit(
            dataset, fold.Value.Training, fitter.Resolve(cell, cancellationToken), options, cancellationToken);
    }

    private MemberState FitMember(BlendSearch blend, int index, CancellationToken cancellationToken)
    {
        var (setting, place) = blend.Recipe.Members[index];
        var member = new BlendMember
        {
            Head = setting.Head,
            Weight = blend.Recipe.Rule.Weights[index],
            NearTermWeight = blend.Recipe.Rule.NearTerm?.Weights[index],
            Settings = setting.Describe(signals: 0),
            Score = blend.Recipe.Scores[index],
        };
        if (setting.UsesRows)
        {
            using var lease = fitter.RowsOf(Split.Whole, cancellationToken);
            var rows = lease.Value.Training;
            return new MemberState(
                member with { Settings = setting.Describe(rows.Map.Signals.Signals()) },
                Hazard: setting.Fit(rows, isKept: true, options.Seed, cancellationToken));
        }

        if (setting.Head == HeadKind.Age)
        {
            return new MemberState(member);
        }

        // The first place is the winner, which the model holds in any case.
        var cell = new Cell(Split.Whole, Method.Supervised, blend.Landmarks[place]);
        var fitted = place == 0 ? null : FitCandidate(cell.Candidate, cancellationToken);
        return new MemberState(
            member with { Candidate = fitter.Resolve(cell, cancellationToken) },
            fitted is null
                ? null
                : new LandmarkState(fitted.Basis, [.. fitted.Training.Select(asset => asset.Values)]));
    }
}
