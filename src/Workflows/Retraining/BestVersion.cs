using GridCV.Formats.Registry;

namespace GridCV.Workflows.Retraining;

/// <summary>
/// Finds the version that new models are held to. It stays until one proves better, so small losses cannot add up, and
/// the outcomes that it never saw do.
/// </summary>
internal static class BestVersion
{
    /// <param name="registry">The registry.</param>
    /// <param name="current">Its current version.</param>
    public static int Of(ModelRegistry registry, int current)
    {
        var promoted = registry.Versions().Where(version => version.Promoted).ToList();

        // A version that the user chose is the one to beat.
        if (promoted is not [.., var newest] || newest.Version != current)
        {
            return current;
        }

        // A registry of an earlier release names none, but its records of the same data can be compared.
        return newest.Best ?? promoted.Where(version => version.DataHash == newest.DataHash)
            .MaxBy(version => version.CrossValidation.LikelihoodGain ?? -version.CrossValidation.Error)!.Version;
    }
}
