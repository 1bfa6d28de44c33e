using System.Text.Json;
using System.Text.Json.Serialization;
using GridCV.Engine.Data;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Heads;

/// <summary>What the network and the forest share: three settings, and the form in which they are saved.</summary>
internal abstract partial class BuiltInHead : IHead
{
    /// <summary>1 to see only the recent past of each series, and not how far it has moved from its start.</summary>
    protected static readonly HeadSetting Recent = new("recent", [0, 1]) { Min = 0, Max = 1, IsWhole = true };

    /// <summary>
    /// 1 for lives that differ severalfold. The head then takes fewer rows at old ages, so that the long lives do not
    /// outweigh the short ones, and it takes the features of the failure threshold.
    /// </summary>
    protected static readonly HeadSetting Uneven = new("uneven", [0, 1]) { Min = 0, Max = 1, IsWhole = true };

    public abstract string Name { get; }

    public abstract IReadOnlyList<HeadSetting> SearchSpace { get; }

    public abstract IHeadModel Fit(
        HeadTraining training, IReadOnlyDictionary<string, double> settings, CancellationToken cancellationToken);

    public IHeadModel Load(JsonElement data, int features, int intervals) =>
        data.Deserialize(FittedJson.Default.Fitted) is { } fitted
        && Array.TrueForAll(fitted.Columns, column => column >= 0 && column < features)
        && fitted.Model.Fits(fitted.Columns.Length, intervals)
            ? fitted
            : throw new JsonException($"The {Name} does not fit its features.");

    protected static HeadSetting Signals(params double[] values) =>
        new(HeadSetting.Signals, values) { Min = 1, Max = 8, IsWhole = true };

    protected static bool IsRecentTrend(HeadFeature feature) =>
        feature is { Kind: FeatureKind.RecentMean } or { Kind: FeatureKind.Slope, HalfLife: 0 };

    /// <summary>All the rows, or for uneven lives, rows that are thinned out in proportion to their age.</summary>
    protected static HazardRows RowsFor(HeadTraining training, bool isUneven)
    {
        if (!isUneven)
        {
            return training.Rows;
        }

        var age = training.ColumnsWhere(feature => feature.Kind == FeatureKind.Age)[0];
        var kept = new List<int>();
        var phase = 0.0;
        for (var row = 0; row < training.Count; row++)
        {
            phase += Math.Min(1, HazardRows.YoungAge / training.Row(row)[age]);
            if (phase >= 1)
            {
                phase--;
                kept.Add(row);
            }
        }

        return training.Rows.Only(kept);
    }

    /// <summary>A fitted network or forest, and which features it takes. Its JSON is released.</summary>
    protected sealed record Fitted(int[] Columns, HazardModel Model) : IHeadModel
    {
        public void CumulativeHazards(ReadOnlySpan<float> features, Span<double> atEdges)
        {
            using var scope = Scratch.Open();
            var taken = Scratch.Floats(Columns.Length);
            for (var i = 0; i < taken.Length; i++)
            {
                taken[i] = features[Columns[i]];
            }

            Model.CumulativeHazards(taken, atEdges);
        }

        public JsonElement Save() => JsonSerializer.SerializeToElement(this, FittedJson.Default.Fitted);
    }

    [JsonSourceGenerationOptions(
        JsonSerializerDefaults.Web,
        IgnoreReadOnlyProperties = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = [typeof(Base64Array<float>), typeof(Base64Array<int>), typeof(Base64Array<ushort>)])]
    [JsonSerializable(typeof(Fitted))]
    private sealed partial class FittedJson : JsonSerializerContext;
}
