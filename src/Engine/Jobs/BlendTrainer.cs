using GridCV.Engine.Blending;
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
        var rows = new Lazy<HazardTraining>(() =>
        {
            using var fold = fitter.FoldOf(BlendSearch.CellOf(Split.Whole, new MemberKey(HeadSetting.Age), []));
            return new HazardTraining(fold.Value.Training, dataset.Timeline, options, cancellationToken);
        });
        ModelState? state = null;

        // The networks and forests take longest, so they go first.
        Action[] fits =
        [
            .. keys.Index().OrderByDescending(key => key.Item.Setting.UsesRows).Select(
                key => (Action)(() => members[key.Index] = FitMember(blend!, key.Index, rows, cancellationToken))),
            () => state = FitCandidate(winner, cancellationToken),
        ];
        SideBySide.Run(fits.Length, index => fits[index](), cancellationToken);

        List<string> notices = [.. blend?.Notices ?? []];
        var hazards = rows.IsValueCreated ? rows.Value : null;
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
        return (Model.Checked(ModelTrainer.Complete(state!, dataset) with { Blend = blended }, dataset), notices);
    }

    private ModelState FitCandidate(Candidate candidate, CancellationToken cancellationToken)
    {
        var cell = new Cell(Split.Whole, Method.Supervised, candidate);
        using var fold = fitter.FoldOf(cell);
        return ModelTrainer.Fit(
            dataset, fold.Value.Training, fitter.Resolve(cell, cancellationToken), options, cancellationToken);
    }

    private MemberState FitMember(
        BlendSearch blend, int index, Lazy<HazardTraining> rows, CancellationToken cancellationToken)
    {
        var (setting, place) = blend.Recipe.Members[index];
        var member = new BlendMember
        {
            Head = setting.Head,
            Weight = blend.Recipe.Rule.Weights[index],
            Settings = setting.Describe(setting.UsesRows ? rows.Value.Map.Signals.Signals() : 0),
            Score = blend.Recipe.Scores[index],
        };
        if (setting.UsesRows)
        {
            return new MemberState(
                member, Hazard: setting.Fit(rows.Value, isKept: true, options.Seed, cancellationToken));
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
