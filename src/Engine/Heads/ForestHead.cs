using GridCV.Engine.Options;

namespace GridCV.Engine.Heads;

/// <summary>Extra trees. They take a table's own channels too, to find one that warns.</summary>
internal sealed class ForestHead : BuiltInHead
{
    /// <summary>The trees in a fit that is only scored, and in one that is saved.</summary>
    private const int ScoredTrees = 32, FinalTrees = 96;

    /// <summary>
    /// Among hundreds of features the threshold's few would seldom be drawn, so each counts so often.
    /// </summary>
    private const int ThresholdCopies = 4;

    /// <summary>The fewest rows in a leaf.</summary>
    private static readonly HeadSetting LeafRows = new("leafRows", [2, 20]) { Min = 1, Max = 4096, IsWhole = true };

    public static ForestHead Instance { get; } = new();

    public override string Name => HeadNames.Of(HeadKind.Forest);

    public override IReadOnlyList<HeadSetting> SearchSpace =>
        [Signals(4), LeafRows, Recent, Uneven with { Values = [1, 0] }];

    public override IHeadModel Fit(
        HeadTraining training, IReadOnlyDictionary<string, double> settings, CancellationToken cancellationToken)
    {
        var isUneven = settings[Uneven.Name] == 1;
        bool IsTaken(HeadFeature trend) =>
            settings[Recent.Name] == 0 || IsRecentTrend(trend) || trend.Kind == FeatureKind.Newest;
        var columns = training.ColumnsWhere(feature => feature.Source switch
        {
            FeatureSource.Asset => true,
            FeatureSource.Signal => feature.Series < settings[HeadSetting.Signals] && IsTaken(feature),
            FeatureSource.Channel => IsTaken(feature),
            FeatureSource.Constant => feature.Kind == FeatureKind.Newest,
            _ => false,
        });
        var threshold = training.ColumnsWhere(feature => isUneven && feature.Source == FeatureSource.Threshold);

        // A forest takes so many of the features that it reads them in place.
        var trainer = new ForestTrainer(training.IsFinal ? FinalTrees : ScoredTrees, (int)settings[LeafRows.Name])
        {
            Features = [.. columns, .. Enumerable.Repeat(threshold, ThresholdCopies).SelectMany(copy => copy)],
        };
        var forest = trainer.Fit(RowsFor(training, isUneven), training.Seed, cancellationToken);
        return new Fitted([.. Enumerable.Range(0, training.Features.Count)], forest);
    }
}
