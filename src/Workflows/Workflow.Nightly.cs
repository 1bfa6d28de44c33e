using GridCV.Workflows.Events;
using GridCV.Workflows.Recording;
using GridCV.Workflows.Retraining;

namespace GridCV.Workflows;

// The steps of a nightly job that go beyond retraining: recording, tracking and pinning.
public static partial class Workflow
{
    /// <summary>Keeps a forecast in a registry, and sends its alerts and any that are still waiting.</summary>
    /// <param name="registry">The registry's folder.</param>
    /// <param name="version">The version whose model made the forecast.</param>
    /// <param name="forecast">The forecast.</param>
    /// <param name="options">The alerts, and how long records are kept.</param>
    /// <param name="cancellationToken">Stops the wait for another recording, and the sending.</param>
    public static Task<RecordResult> RecordAsync(
        string registry,
        int version,
        FleetForecast forecast,
        RecordOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(registry);
        ArgumentNullException.ThrowIfNull(forecast);
        return new ForecastRecorder(RegistryWorkflow.Open(registry), version, forecast, plan: null)
            .RecordAsync(options ?? new(), cancellationToken);
    }

    /// <summary>The same as <see cref="RecordAsync"/> for a plan, with its forecast.</summary>
    /// <param name="registry">The registry's folder.</param>
    /// <param name="version">The version whose model made the plan.</param>
    /// <param name="plan">The plan.</param>
    /// <param name="options">The alerts, and how long records are kept.</param>
    /// <param name="cancellationToken">Stops the wait for another recording, and the sending.</param>
    public static Task<RecordResult> RecordPlanAsync(
        string registry,
        int version,
        FleetPlan plan,
        RecordOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(registry);
        ArgumentNullException.ThrowIfNull(plan);
        return new ForecastRecorder(RegistryWorkflow.Open(registry), version, plan.Forecast, plan)
            .RecordAsync(options ?? new(), cancellationToken);
    }

    /// <summary>Sets the recorded forecasts against what then happened. The server shows the newest result.</summary>
    /// <param name="registry">The registry's folder.</param>
    /// <param name="outcomes">Data with its lives, or <see cref="DataSource.FromOutcomes"/>.</param>
    /// <param name="options">The horizons, and the risk that counts as an alarm.</param>
    /// <param name="progress">Receives the progress of reading, and its notices.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    public static Task<TrackRecord> TrackAsync(
        string registry,
        DataSource outcomes,
        TrackOptions? options = null,
        IProgress<WorkflowEvent>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(registry);
        ArgumentNullException.ThrowIfNull(outcomes);
        var context = new WorkflowContext(progress, cancellationToken);
        return context.RunAsync(
            () => TrackWorkflow.Run(RegistryWorkflow.Open(registry), outcomes, options ?? new(), context));
    }

    /// <summary>Makes a version current, and keeps retraining from promoting another.</summary>
    /// <param name="registry">The registry's folder.</param>
    /// <param name="version">The version's number.</param>
    /// <param name="cancellationToken">Stops the wait for another process that is changing the registry.</param>
    public static Task PinAsync(string registry, int version, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(registry);
        return RegistryWorkflow.PromoteAsync(registry, version, pin: true, cancellationToken);
    }

    /// <summary>Lets retraining promote again. The current version stays.</summary>
    /// <param name="registry">The registry's folder.</param>
    /// <param name="cancellationToken">Stops the wait for another process that is changing the registry.</param>
    public static Task UnpinAsync(string registry, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(registry);
        return RegistryWorkflow.UnpinAsync(registry, cancellationToken);
    }
}
