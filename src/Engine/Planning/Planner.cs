namespace GridCV.Engine.Planning;

/// <summary>Chooses the policy of each asset of a fleet. Assets of one part with like costs share one.</summary>
internal sealed class Planner
{
    /// <summary>With more ratios of the costs than this, near ones share a replay.</summary>
    private const int MaxRatios = 8;

    private readonly Dictionary<string, (TrainingRecord Training, PolicyChoice Choice, Costs Costs)> _byAsset = [];

    public Planner(Model model, Dataset fleet, Func<Asset, Costs> costsOf, Visits visits)
    {
        foreach (var (own, data) in model.Divide(fleet))
        {
            var training = new TrainingRecord(own);
            var assets = data.Assets.Select(asset => (asset.Name, Costs: costsOf(asset))).ToList();
            var isRounded = assets.DistinctBy(asset => RatioOf(asset.Costs, isRounded: false)).Count() > MaxRatios;
            foreach (var alike in assets.GroupBy(asset => RatioOf(asset.Costs, isRounded)))
            {
                var choice = new PolicyChoice(training, new Costs(1 + alike.Key, 1), visits);
                foreach (var (name, costs) in alike)
                {
                    _byAsset[name] = (training, choice, costs);
                }
            }
        }

        Visits = visits;
    }

    public Visits Visits { get; }

    /// <summary>Whether some policy goes by forecasts that could not be replayed on the training assets.</summary>
    public bool LacksHistories =>
        _byAsset.Values.Any(one => one is { Training.HeldOut: null, Choice.Basis: PlanBasis.Forecast });

    public (TrainingRecord Training, PolicyChoice Choice, Costs Costs) this[string asset] => _byAsset[asset];

    /// <summary>The penalty of a failure, in replacements. Rounded, it is a power of the square root of two.</summary>
    private static double RatioOf(Costs costs, bool isRounded)
    {
        var ratio = costs.Penalty / costs.Replacement;
        return isRounded ? Math.Pow(2, Math.Round(2 * Math.Log2(ratio)) / 2) : ratio;
    }
}
