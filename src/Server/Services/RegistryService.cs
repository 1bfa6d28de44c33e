using GridCV.Embedded.Disk;
using GridCV.Engine;
using GridCV.Formats;
using GridCV.Formats.Messages;
using GridCV.Formats.Registry;
using GridCV.Server.Http;
using GridCV.Server.Settings;
using GridCV.Workflows;
using GridCV.Workflows.Retraining;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace GridCV.Server.Services;

/// <summary>
/// Serves a registry that other processes change too. Every request reads the pointer to the current version, and a
/// version never changes, so a promotion takes effect at once and a request that is under way keeps its model.
/// </summary>
/// <param name="folder">The registry's folder, which need not exist yet. Null when the server has no registry.</param>
/// <param name="logger">The server's log.</param>
internal sealed class RegistryService(string? folder, ILogger logger)
{
    // The time tells a version from one of the same number in a registry that was made anew.
    private readonly RecentCache<(string File, DateTime Written), Model> _models = new(capacity: 2);

    public string? Folder => folder;

    /// <summary>The number of the version in use. Null when there is none, or no registry.</summary>
    public int? Current => folder is null ? null : OnServer(() => Registry.Current);

    private ModelRegistry Registry => new(folder ?? throw RequestException.NotFound(
        $"This server has no registry. Start it with {ServerKeys.Registry} DIR, which 'gridcv retrain' fills."));

    public ModelList List() => Read(registry => new ModelList(registry));

    public T Read<T>(Func<ModelRegistry, T> read) => OnServer(() => read(Registry));

    public async Task<(int Version, Model Model)> GetCurrentAsync(CancellationToken cancellationToken)
    {
        var version = OnServer(() => Registry.Current) ?? throw RequestException.NotFound(
            "The registry has no current model yet. Run 'gridcv retrain' to make one.");
        var file = Path.Combine(Registry.FolderOf(version), ModelFile.Name);
        var model = _models.GetAsync(
            (file, File.GetLastWriteTimeUtc(file)), () => Task.FromResult(OnServer(() => ModelFile.Read(file))));
        return (version, await model.WaitAsync(cancellationToken));
    }

    /// <summary>The version that a route names.</summary>
    /// <exception cref="RequestException">There is no such version.</exception>
    public ModelVersion Find(string number) => List().Versions.FirstOrDefault(version => $"{version.Number}" == number)
        ?? throw RequestException.NotFound($"The registry has no version {Words.Quote(number)}.");

    public async Task PromoteAsync(ModelVersion version, bool pin, CancellationToken cancellationToken)
    {
        await ChangeAsync(path => RegistryWorkflow.PromoteAsync(path, version.Number, pin, cancellationToken));
        logger.Promoted(version.Number);
    }

    public Task UnpinAsync(CancellationToken cancellationToken) =>
        ChangeAsync(path => Workflow.UnpinAsync(path, cancellationToken));

    public async Task<RetrainResult> RegisterAsync(
        SweepResult result, Dataset dataset, CancellationToken cancellationToken)
    {
        var registering = RegistryWorkflow.RegisterAsync(Registry.Folder, result, dataset, cancellationToken);
        await ChangeAsync(_ => registering);
        logger.SweepChanged(result.Id, "offered to the registry");
        return await registering;
    }

    /// <param name="change">Is given the registry's folder.</param>
    /// <exception cref="RequestException">The registry is busy, damaged or read-only.</exception>
    public async Task ChangeAsync(Func<string, Task> change)
    {
        try
        {
            await change(Registry.Folder);
        }
        catch (Exception fault) when (IsRegistryFault(fault) && !DiskSpace.IsExhausted(fault))
        {
            throw RequestException.Conflict(fault.Message);
        }
    }

    private static bool IsRegistryFault(Exception fault) =>
        fault is InputException or IOException or UnauthorizedAccessException;

    /// <summary>A registry that cannot be read is the server's fault, not the caller's.</summary>
    private static T OnServer<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (IsRegistryFault(fault))
        {
            throw new RequestException(StatusCodes.Status503ServiceUnavailable, fault.Message);
        }
    }
}
