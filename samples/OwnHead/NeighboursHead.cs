using System.Text.Json;
using GridCV.Engine;

namespace GridCV.OwnHead;

/// <summary>
/// A head of your own: an asset is expected to fare as the training rows that were most like it did.
/// <code>
/// dotnet build samples/OwnHead -o plugin
/// gridcv sweep DATA --lives LIVES --out run --plugin plugin/GridCV.OwnHead.dll --tune neighbours.k=20,60
/// </code>
/// </summary>
public sealed class NeighboursHead : IHead
{
    private const int MaxRows = 2000;

    /// <inheritdoc/>
    public string Name => "neighbours";

    /// <inheritdoc/>
    public IReadOnlyList<HeadSetting> SearchSpace =>
    [
        new("k", [40, 120]) { Min = 1, Max = MaxRows, IsWhole = true },
        new(HeadSetting.Signals, [1, 2]) { Min = 1, IsWhole = true },
    ];

    /// <inheritdoc/>
    public IHeadModel Fit(
        HeadTraining training, IReadOnlyDictionary<string, double> settings, CancellationToken cancellationToken)
    {
        // Rows are compared by their age, and by how far the leading signals have moved since the start.
        var columns = training.ColumnsWhere(feature => feature.Kind == FeatureKind.Age
            || (feature is { Source: FeatureSource.Signal, Kind: FeatureKind.Level, HalfLife: 1 }
                && feature.Series < settings[HeadSetting.Signals]));
        var rows = new List<Row>();
        for (var i = 0; i < training.Count; i += 1 + (training.Count / MaxRows))
        {
            rows.Add(
                new([.. columns.Select(column => training.Row(i)[column])], training.TimeLeft[i], training.Failed[i]));
        }

        double Variance(int i)
        {
            var mean = rows.Average(row => row.Values[i]);
            return rows.Average(row => Math.Pow(row.Values[i] - mean, 2)) + 1e-12;
        }

        return new Neighbours(
            (int)settings["k"], columns, [.. columns.Select((_, i) => Variance(i))], [.. training.Edges], [.. rows]);
    }

    /// <inheritdoc/>
    public IHeadModel Load(JsonElement data, int features, int intervals) =>
        data.Deserialize<Neighbours>() is { } model
        && model.Edges.Length == intervals + 1 && model.Columns.All(column => column < features)
            ? model
            : throw new JsonException("The neighbours do not fit the model's features.");

    private sealed record Row(float[] Values, float TimeLeft, bool Failed);

    private sealed record Neighbours(int K, int[] Columns, double[] Variances, double[] Edges, Row[] Rows) : IHeadModel
    {
        public void CumulativeHazards(ReadOnlySpan<float> features, Span<double> atEdges)
        {
            var all = features.ToArray();
            double Distance(Row row) =>
                Columns.Select((column, i) => Math.Pow(all[column] - row.Values[i], 2) / Variances[i]).Sum();
            var nearest = Rows.OrderBy(Distance).Take(K).ToList();

            // An interval's hazard is its failures over its exposure. A little of each keeps it above zero.
            var cumulative = 0.0;
            for (var i = 0; i < atEdges.Length; i++)
            {
                var failures =
                    nearest.Count(row => row.Failed && row.TimeLeft > Edges[i] && row.TimeLeft <= Edges[i + 1]);
                var exposure =
                    nearest.Sum(row => Math.Clamp((row.TimeLeft - Edges[i]) / (Edges[i + 1] - Edges[i]), 0, 1));
                cumulative += (failures + 0.05) / (exposure + 0.5);
                atEdges[i] = cumulative;
            }
        }

        public JsonElement Save() => JsonSerializer.SerializeToElement(this);
    }
}
