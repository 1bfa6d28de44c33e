using GridCV.Client;
using GridCV.Engine;
using GridCV.Engine.Jobs;
using GridCV.Workflows.Events;
using GridCV.Workflows.Retraining;
using GridCV.Workflows.Sweeping;

namespace GridCV.Workflows;

/// <summary>What the <c>gridcv</c> commands do, for use in your own program. The results are the same.</summary>
/// <remarks>
/// A method throws <see cref="InputException"/> when the data or the options cannot be used, <see cref="FitException"/>
/// when they give no model, and <see cref="ClusterException"/> when a cluster cannot be reached. Progress is reported
/// in order, on whichever thread is doing the work.
/// </remarks>
public static partial class Workflow
{
    /// <summary>Reads the data, and says what was read and every guess that was made.</summary>
    /// <param name="data">The data. Its lives are optional.</param>
    /// <param name="progress">Receives the progress of reading, and the notices.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    public static Task<Inspection> InspectAsync(
        DataSource data, IProgress<WorkflowEvent>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        var context = new WorkflowContext(progress, cancellationToken);
        return context.RunAsync(() =>
        {
            var (fleet, notices) = data.Read(context);
            var inspection = new Inspection(fleet, notices);
            context.Notify(inspection.Notices, fleet);
            return inspection;
        });
    }

    /// <summary>Cross-validates a grid of models, and fits the best one to all assets.</summary>
    /// <param name="data">The training data, with its lives.</param>
    /// <param name="folder">Receives the model, the scores and the report. A second call resumes from it.</param>
    /// <param name="options">The grid, and how it is scored.</param>
    /// <param name="compute">Where to compute; by default in this process, on all cores.</param>
    /// <param name="progress">Receives the progress and the notices.</param>
    /// <param name="cancellationToken">Stops the sweep, but keeps its finished cells. A cluster goes on.</param>
    public static async Task<SweepResult> SweepAsync(
        DataSource data,
        string folder,
        SweepOptions? options = null,
        ComputeOptions? compute = null,
        IProgress<WorkflowEvent>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentException.ThrowIfNullOrEmpty(folder);
        options ??= new SweepOptions();
        options.Validate();
        var context = new WorkflowContext(progress, cancellationToken);
        var outcome = await JobWorkflow.RunAsync(data, new Job(options), folder, compute ?? new(), context)
            .ConfigureAwait(false);
        return outcome.Sweep!;
    }

    /// <summary>Estimates the error without bias, by nested cross-validation, beside the paper's baselines.</summary>
    /// <param name="data">The training data, with its lives.</param>
    /// <param name="folder">Receives the errors and the report. A second call resumes from it.</param>
    /// <param name="options">The outer folds, and the sweep within each.</param>
    /// <param name="compute">Where to compute; by default in this process, on all cores.</param>
    /// <param name="progress">Receives the progress and the notices.</param>
    /// <param name="cancellationToken">Stops the study, but keeps its finished cells. A cluster goes on.</param>
    public static async Task<StudySummary> StudyAsync(
        DataSource data,
        string folder,
        StudyOptions? options = null,
        ComputeOptions? compute = null,
        IProgress<WorkflowEvent>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentException.ThrowIfNullOrEmpty(folder);
        var job = (options ?? new StudyOptions()).ToJob();
        var context = new WorkflowContext(progress, cancellationToken);
        var outcome = await JobWorkflow.RunAsync(data, job, folder, compute ?? new(), context).ConfigureAwait(false);
        return new StudySummary(outcome.Study!);
    }

    /// <summary>Gives the life distribution of each asset in service.</summary>
    /// <param name="model">The model, from a sweep or from <see cref="Formats.ModelFile.Read"/>.</param>
    /// <param name="data">The assets' streams so far.</param>
    /// <param name="options">What the forecast's table shows.</param>
    /// <param name="progress">Receives the progress of reading, and its notices.</param>
    /// <param name="cancellationToken">Stops the reading, and the wait for the predictions.</param>
    public static Task<FleetForecast> PredictAsync(
        Model model,
        DataSource data,
        PredictOptions? options = null,
        IProgress<WorkflowEvent>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        options ??= new PredictOptions();
        var context = new WorkflowContext(progress, cancellationToken);
        return context.RunAsync(() =>
        {
            options.Validate();
            return new FleetForecast(model, data.ReadInService(model, options.AsOf, context), options);
        });
    }

    /// <summary>Says which assets in service to replace and when, and counts the spares.</summary>
    /// <param name="model">The model, from a sweep or from <see cref="Formats.ModelFile.Read"/>.</param>
    /// <param name="data">The assets' streams so far.</param>
    /// <param name="options">The costs, the visits and the crew.</param>
    /// <param name="progress">Receives the progress of reading, and its notices.</param>
    /// <param name="cancellationToken">Stops the reading and the planning.</param>
    public static Task<FleetPlan> PlanAsync(
        Model model,
        DataSource data,
        PlanOptions options,
        IProgress<WorkflowEvent>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(options);
        var context = new WorkflowContext(progress, cancellationToken);
        return context.RunAsync(() =>
        {
            options.Validate();
            var asked = new PredictOptions { AsOf = options.AsOf, History = options.History };
            var forecast = new FleetForecast(model, data.ReadInService(model, options.AsOf, context), asked);
            return new FleetPlan(model, forecast, options, cancellationToken);
        });
    }

    /// <summary>Measures a model's errors against known lives, beside those of knowing only the age.</summary>
    /// <param name="model">The model, from a sweep or from <see cref="Formats.ModelFile.Read"/>.</param>
    /// <param name="data">Assets that the model was not trained on, with their lives.</param>
    /// <param name="options">Where the streams are cut, and what is measured.</param>
    /// <param name="progress">Receives the progress of reading, and its notices.</param>
    /// <param name="cancellationToken">Stops the reading, and the wait for the predictions.</param>
    public static Task<EvaluationResult> EvaluateAsync(
        Model model,
        DataSource data,
        EvaluateOptions? options = null,
        IProgress<WorkflowEvent>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        options ??= new EvaluateOptions();
        var context = new WorkflowContext(progress, cancellationToken);
        return context.RunAsync(() =>
        {
            options.Validate();
            var fleet = data.ReadWithLives(model, context);
            return new EvaluationResult(model, fleet, options);
        });
    }

    /// <summary>
    /// Sweeps, compares the winner with a registry's current model, and promotes it if it is no worse.
    /// </summary>
    /// <param name="data">All the training data so far, with its lives.</param>
    /// <param name="registry">The registry's folder. It is made if need be.</param>
    /// <param name="options">The sweep, and the limits of the comparison.</param>
    /// <param name="compute">Where to compute; by default in this process, on all cores.</param>
    /// <param name="progress">Receives the progress and the notices.</param>
    /// <param name="cancellationToken">
    /// Stops the retraining. The current version stays, and a second call resumes.
    /// </param>
    public static Task<RetrainResult> RetrainAsync(
        DataSource data,
        string registry,
        RetrainOptions? options = null,
        ComputeOptions? compute = null,
        IProgress<WorkflowEvent>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentException.ThrowIfNullOrEmpty(registry);
        var context = new WorkflowContext(progress, cancellationToken);
        return RegistryWorkflow.RetrainAsync(data, registry, options ?? new(), compute ?? new(), context);
    }

    /// <summary>Lists a registry's versions.</summary>
    /// <param name="registry">The registry's folder.</param>
    public static ModelList ListModels(string registry)
    {
        ArgumentException.ThrowIfNullOrEmpty(registry);
        return new ModelList(RegistryWorkflow.Open(registry));
    }

    /// <summary>Makes a stored version current, even one that was rejected. Use it to roll back.</summary>
    /// <param name="registry">The registry's folder.</param>
    /// <param name="version">The version's number.</param>
    /// <param name="cancellationToken">Stops the wait for another process that is changing the registry.</param>
    public static Task PromoteAsync(string registry, int version, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(registry);
        return RegistryWorkflow.PromoteAsync(registry, version, pin: false, cancellationToken);
    }
}
