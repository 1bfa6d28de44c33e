using System.Text.Json;

namespace GridCV.Engine;

/// <summary>A fitted <see cref="IHead"/>. It never changes, and any number of threads may use it.</summary>
public interface IHeadModel
{
    /// <summary>Forecasts one asset at one age.</summary>
    /// <param name="features">Its row, laid out as in <see cref="HeadTraining.Features"/>.</param>
    /// <param name="atEdges">
    /// Receives the cumulative hazard at the end of each interval of <see cref="HeadTraining.Edges"/>. That is minus
    /// the logarithm of the chance of lasting so long.
    /// </param>
    void CumulativeHazards(ReadOnlySpan<float> features, Span<double> atEdges);

    /// <summary>All that the model knows, as data for the model file.</summary>
    JsonElement Save();
}
