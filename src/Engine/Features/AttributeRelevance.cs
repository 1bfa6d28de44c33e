using GridCV.Engine.Data;

namespace GridCV.Engine.Features;

/// <summary>Ranks the features of attributes by how much each tells of the lives, by the log-rank score.</summary>
internal sealed class AttributeRelevance
{
    private readonly IReadOnlyList<Asset> _assets;
    private readonly double[] _residuals;

    public AttributeRelevance(IReadOnlyList<Asset> assets)
    {
        _assets = assets;
        _residuals =
            Spell.MartingaleResiduals([.. assets.Select(asset => new Spell(0, asset.Life!.Value, asset.Failed))]);
    }

    /// <summary>The size of the covariance of a feature's ranks with the residuals, over their spread.</summary>
    public double Of(Func<Asset, double> feature)
    {
        double[] values = [.. _assets.Select(feature)];
        var ranks = MathNet.Numerics.Statistics.Statistics.Ranks(values);
        var mean = ranks.Average();
        var covariance = ranks.Zip(_residuals, (rank, residual) => (rank - mean) * residual).Sum();
        return Math.Abs(covariance) / Math.Sqrt(ranks.Sum(rank => Math.Pow(rank - mean, 2)) + 1e-12);
    }
}
