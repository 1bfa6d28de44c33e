using GridCV.Engine.Options;

namespace GridCV.Engine.Heads;

/// <summary>Small neural networks. They do best on a few smooth signals, so they take none of the channels.</summary>
internal sealed class NetworkHead : BuiltInHead
{
    /// <summary>The networks in a fit that is only scored, and in one that is saved.</summary>
    private const int ScoredNetworks = 1, FinalNetworks = 5;

    /// <summary>
    /// A network passes over a small fleet's rows at most so often, but takes at least so many steps.
    /// </summary>
    private const int MaxEpochs = 40, MinSteps = 200;

    /// <summary>The batches that a network is trained on.</summary>
    private static readonly HeadSetting Steps = new("steps", [1600, 500]) { Min = 1, Max = 100_000, IsWhole = true };

    /// <summary>The noise that is added to the standardised inputs. More suits a small or noisy fleet.</summary>
    private static readonly HeadSetting Noise = new("noise", [0.1, 0.35]) { Min = 0, Max = 10 };

    public static NetworkHead Instance { get; } = new();

    public override string Name => HeadNames.Of(HeadKind.Network);

    public override IReadOnlyList<HeadSetting> SearchSpace => [Signals(2, 3, 1, 6), Steps, Noise, Recent, Uneven];

    public override IHeadModel Fit(
        HeadTraining training, IReadOnlyDictionary<string, double> settings, CancellationToken cancellationToken)
    {
        var isUneven = settings[Uneven.Name] == 1;
        bool IsTaken(HeadFeature trend) => settings[Recent.Name] == 1
            ? IsRecentTrend(trend)
            : trend.Kind is FeatureKind.Start or FeatureKind.Mean or FeatureKind.Level or FeatureKind.Slope;
        var columns = training.ColumnsWhere(feature => feature.Source switch
        {
            FeatureSource.Asset => true,
            FeatureSource.Signal => feature.Series < settings[HeadSetting.Signals] && IsTaken(feature),
            FeatureSource.Constant => feature.Kind == FeatureKind.Newest,
            FeatureSource.Threshold => isUneven,
            _ => false,
        });

        var mostSteps = Math.Max(MinSteps, training.Count * MaxEpochs / NetworkTrainer.BatchRows);
        var trainer = new NetworkTrainer(
            training.IsFinal ? FinalNetworks : ScoredNetworks,
            Math.Min((int)settings[Steps.Name], mostSteps),
            settings[Noise.Name])
        {
            Features = columns,
        };
        return new Fitted(columns, trainer.Fit(RowsFor(training, isUneven), training.Seed, cancellationToken));
    }
}
