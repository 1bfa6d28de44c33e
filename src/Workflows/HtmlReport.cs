using GridCV.Engine;
using GridCV.Formats.Output;
using GridCV.Reports.PlanPage;
using GridCV.Reports.StudyPage;
using GridCV.Reports.SweepPage;

namespace GridCV.Workflows;

/// <summary>A report: one HTML page that opens offline, and loads nothing else.</summary>
public sealed class HtmlReport
{
    private readonly Func<string> _render;

    private HtmlReport(Func<string> render) => _render = render;

    /// <summary>The report that says how well a sweep's model predicts, and how it was chosen.</summary>
    public static HtmlReport Of(SweepResult sweep)
    {
        ArgumentNullException.ThrowIfNull(sweep);
        return new HtmlReport(() => SweepReport.Render(sweep));
    }

    /// <summary>The report that compares the method's errors with those of the baselines.</summary>
    public static HtmlReport Of(StudySummary study)
    {
        ArgumentNullException.ThrowIfNull(study);
        return new HtmlReport(() => StudyReport.Render(study.Result));
    }

    /// <summary>The report that lists a fleet by urgency.</summary>
    public static HtmlReport Of(FleetForecast forecast)
    {
        ArgumentNullException.ThrowIfNull(forecast);
        return new HtmlReport(forecast.RenderReport);
    }

    /// <summary>The report that gives a plan's work list, its saving and its spares.</summary>
    public static HtmlReport Of(FleetPlan plan)
    {
        ArgumentNullException.ThrowIfNull(plan);
        return new HtmlReport(() => PlanReport.Render(plan.Summary));
    }

    /// <summary>The report that says how a model did on assets of known life.</summary>
    public static HtmlReport Of(EvaluationResult evaluation)
    {
        ArgumentNullException.ThrowIfNull(evaluation);
        return new HtmlReport(evaluation.RenderReport);
    }

    /// <summary>Draws the page, and returns its HTML.</summary>
    public Task<string> RenderAsync(CancellationToken cancellationToken = default) =>
        Task.Run(_render, cancellationToken).WaitAsync(cancellationToken);

    /// <summary>Draws the page into a file. A file that is already there is replaced in one step.</summary>
    public async Task SaveAsync(string path, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        AtomicFile.WriteText(path, await RenderAsync(cancellationToken).ConfigureAwait(false));
    }
}
