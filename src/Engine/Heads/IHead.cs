using System.Text.Json;

namespace GridCV.Engine;

/// <summary>
/// A method that learns the hazard of the time left from rows of features. A sweep tunes its settings, and weighs it
/// against the other heads. Give it to <see cref="HeadRegistry.Add"/> before you sweep or load a model that uses it.
/// </summary>
/// <remarks>Any number of threads may use one head at a time.</remarks>
public interface IHead
{
    /// <summary>Its name in options, results and model files: lower-case letters, digits and hyphens.</summary>
    string Name { get; }

    /// <summary>Its settings, and the values that a sweep tries unless it is told others.</summary>
    IReadOnlyList<HeadSetting> SearchSpace { get; }

    /// <summary>
    /// Fits on the calling thread. The result must depend on the arguments alone, since it is stored and reused.
    /// </summary>
    /// <param name="training">The rows. They may be read only until this returns.</param>
    /// <param name="settings">One value for each setting of <see cref="SearchSpace"/>.</param>
    /// <param name="cancellationToken">Stops the fit.</param>
    /// <exception cref="FitException">These settings cannot be fitted to these rows. The sweep goes on.</exception>
    IHeadModel Fit(
        HeadTraining training, IReadOnlyDictionary<string, double> settings, CancellationToken cancellationToken);

    /// <summary>Reads what <see cref="IHeadModel.Save"/> gave.</summary>
    /// <param name="data">The saved model.</param>
    /// <param name="features">The features in a row.</param>
    /// <param name="intervals">The intervals of the time left.</param>
    /// <exception cref="JsonException">The data is damaged, or is for rows of another shape.</exception>
    IHeadModel Load(JsonElement data, int features, int intervals);
}
