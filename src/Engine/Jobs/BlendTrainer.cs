using GridCV.Engine.Cells;
using GridCV.Engine.Features;
using GridCV.Engine.Models;
using GridCV.Engine.Options;
using GridCV.Engine.Preparing;

namespace GridCV.Engine.Jobs;

/// <summary>Fits the grid's winner and the members of a blend to all the assets, side by side.</summary>
internal sealed class BlendTrainer(Dataset dataset, FitOptions options, CellFitter fitter)
{
    /// <summary>The model, and notices about its heads.</summary>
    /// <param name="winner">The grid's winner.</param>
    /// <param name="blend">The members and their rule. Null for a protocol that has none.</param>
    /// <param name="cancellationToken">Stops the fits.</param>
    public (Model Model, List<string> Notices) Train(
        Candidate winner, BlendRecipe? blend, CancellationToken cancellationToken)
    {
        var chosen = blend?.Members ?? [];
        var fitted = new FittedMember[chosen.Length];
        ModelState? state = null;
        TrainingSummary? summary = null;

        void Fit(int index) => fitted[index] = FitMember(blend!, index, winner, cancellationToken);

        // The heads that learn from rows take longest, so they go first. Those on the same factors go together.
        Action[] fits =
        [
            .. chosen.Index().GroupBy(member => member.Item.Head.UsesRows ? member.Item.Factors : null)
                .OrderBy(group => group.Key is null).SelectMany(group => group)
                .Select(member => (Action)(() => Fit(member.Index))),
            () => state = FitCandidate(winner, cancellationToken),
            () => summary = new TrainingSummary(dataset, options),
        ];
        SideBySide.Run(fits.Length, index => fits[index](), cancellationToken);

        // The rows' features have been given back by now, and are not read.
        var inputs = chosen.Zip(fitted, (member, fit) => (member.Factors, fit.Rows))
            .Where(input => input.Rows is not null).DistinctBy(input => input.Factors).ToList();
        var members = fitted.Select((fit, i) => fit.Rows is null
            ? fit.Member
            : fit.Member with { Input = inputs.FindIndex(input => input.Factors == chosen[i].Factors) });
        var blended = blend is null
            ? null
            : new BlendState([.. members], blend.Rule.NearTerm, blend.Rule.Recalibration)
            {
                Inputs = inputs.ConvertAll(input =>
                    new HeadInput(input.Rows!.Map, input.Rows.Rows.Edges, input.Factors.Candidate.View)),
                OtherViews = chosen
                    .Zip(fitted, (member, fit) => (member.Factors.Candidate.View, Steps: fit.Preparation!))
                    .Where(one => one.View != winner.View).DistinctBy(one => one.View).ToDictionary(),
            };
        var stride = inputs.Where(input => input.Rows!.IsSubsampled).Max(input => input.Rows?.Stride);
        List<string> notices =
            stride is null ? [] : [$"To save memory, the network and the forest learned from one frame in {stride}."];
        return (Model.Checked(summary!.AddTo(state! with { Blend = blended }), dataset), notices);
    }

    private ModelState FitCandidate(Candidate candidate, CancellationToken cancellationToken)
    {
        var cell = new Cell(Split.Whole, Method.Supervised, candidate);
        using var fold = fitter.FoldOf(cell);
        return ModelTrainer.Fit(
            dataset, fold.Value.Training, fitter.Resolve(cell, cancellationToken), options, cancellationToken);
    }

    private FittedMember FitMember(
        BlendRecipe blend, int index, Candidate winner, CancellationToken cancellationToken)
    {
        var cell = blend.Members[index].CellIn(Split.Whole);
        var member = new BlendMember
        {
            Head = HeadNames.KindOf(cell.Head.Name),
            Name = cell.Head.Name,
            Weight = blend.Rule.Weights[index],
            NearTermWeight = blend.Rule.NearTerm?.Weights[index],
            Candidate = cell.Head == HeadChoice.Age ? null : fitter.Resolve(cell, cancellationToken),
            Settings = cell.Head.Values(),
            Score = blend.Scores[index],
        };
        if (cell.Head.UsesRows)
        {
            using var rows = fitter.RowsOf(cell, cancellationToken);
            var saved = fitter.FitHead(cell, rows.Value, cancellationToken).Save();
            return new(new MemberState(member, Hazard: saved), rows.Value.Training.Preparation, rows.Value.Training);
        }

        // The model holds the winner in any case.
        if (cell.Head == HeadChoice.Age || cell.Candidate == winner)
        {
            return new(new MemberState(member));
        }

        var own = FitCandidate(cell.Candidate, cancellationToken);
        var landmark = new LandmarkState(own.Basis, [.. own.Training.Select(asset => asset.Values)])
        {
            Frames = cell.Candidate.View == winner.View ? null : [.. own.Training.Select(asset => asset.Frames)],
        };
        return new(new MemberState(member, landmark), own.Preparation);
    }

    /// <param name="Member">What the model stores of it.</param>
    /// <param name="Preparation">That of its view. Null for a member that was not fitted here.</param>
    /// <param name="Rows">What it learned from, if it learns from rows.</param>
    private sealed record FittedMember(
        MemberState Member, Preparation? Preparation = null, HazardTraining? Rows = null);
}
