using GridCV.Engine.Features;
using GridCV.Engine.Laws;
using GridCV.Engine.Predicting;

namespace GridCV.Engine.Models;

/// <summary>
/// Allows for attributes that an asset lacks, by multiple imputation. One usual value would give a narrow forecast that
/// is right for no asset.
/// </summary>
internal static class UnknownAttributes
{
    /// <summary>The flagged mean of the forecasts that each of the map's examples gives.</summary>
    /// <param name="cuts">Cuts of assets that <see cref="AttributeMap.Matched"/> gave.</param>
    /// <param name="map">The model's attributes.</param>
    /// <param name="forecast">Forecasts some cuts, in their order.</param>
    public static ModelForecast[] Forecast(
        IEnumerable<Cuts> cuts, AttributeMap map, Func<IEnumerable<Cuts>, ModelForecast[]> forecast)
    {
        var needed = map.Names().Count();
        var lacking = new List<Cuts>();
        var forecasts = forecast(cuts.Select(cut =>
        {
            lacking.AddRange(cut.Asset.Attributes.Count < needed ? [cut] : []);
            return cut;
        }));
        var imputed = map.Examples.Select(example => forecast(lacking.Select(cut => Filled(cut, example)))).ToList();
        double[] weights = [.. imputed.Select(_ => 1.0 / imputed.Count)];
        var places = forecasts.Index().Where(one => one.Item.Query.Asset.Attributes.Count < needed).ToList();
        foreach (var (i, (place, own)) in places.Index())
        {
            var curves = imputed.ConvertAll(all => (TabulatedCurve)all[i].Curve);
            forecasts[place] = own with
            {
                Curve = curves.Count == 0 ? own.Curve : CurveOperations.Mix(curves, weights),
                Flags = own.Flags | Warnings.Unknown,
            };
        }

        return forecasts;
    }

    private static Cuts Filled(Cuts cut, Dictionary<string, AttributeValue> example) => new(
        cut.Asset with { Attributes = cut.Asset.Attributes.UnionBy(example, entry => entry.Key).ToDictionary() },
        cut.Counts);
}
