using GridCV.Reports.Markup;
using GridCV.Server.Http;
using GridCV.Server.Services;
using GridCV.Server.Settings;
using GridCV.Server.Uploads;

namespace GridCV.Server.Pages;

/// <summary>A model that a forecast can be made with.</summary>
/// <param name="Id">What stands for it in the page's address.</param>
/// <param name="Title">What to call it.</param>
/// <param name="Address">Its route for forecasts.</param>
/// <param name="Path">What stands for it on a command line.</param>
internal sealed record ModelChoice(string Id, string Title, string Address, string Path);

/// <summary>Takes today's data, and shows the fleet's report; or, given the costs, the plan.</summary>
internal static class ForecastPage
{
    public static WebPage Of(IReadOnlyList<ModelChoice> models, string? chosen, Access granted, ServerLimits limits) =>
        new("Forecast", WebPage.Forecast, $"""
            <h1>Forecast</h1>
            {(models.Count == 0 ? NoModels(granted) : Form(models, chosen, limits))}
            """);

    private static Html NoModels(Access granted) => PageParts.Empty("There is no model to forecast with yet", $"""
        <p>A forecast needs a finished sweep, or a registry with a current version.</p>
        {Html.When(granted == Access.Write, PageParts.Link(WebPage.NewSweep, "Start a sweep", "primary"))}
        """);

    private static Html Form(IReadOnlyList<ModelChoice> models, string? chosen, ServerLimits limits)
    {
        var form = UploadForm.Predict;
        var choices = Html.Each(models, model => $"""
            <option value='{model.Address}' data-path='{model.Path}'{Html.When(model.Id == chosen, $" selected")}>
            {model.Title}</option>
            """);

        // The script sends the options inside #plan only for a plan, and those inside #forecast-options only without.
        var ofPlan = UploadForm.Plan.OwnOptions.ExceptBy(form.OwnOptions.Select(one => one.Key), one => one.Key);
        var isShared = form.OwnOptions.ToLookup(one => UploadForm.Plan.OwnOptions.Any(other => other.Key == one.Key));
        return $"""
            <form id='forecast' {UploadControls.Limits(limits)}>
            <p class='lead'>Add the newest readings of the machines in service, and see which need attention first.</p>
            <p class='choice'><label for='model'>Model</label><select id='model'>{choices}</select></p>
            {UploadControls.Files(form, "Drop today's readings here, with the logs if the model was trained from logs")}
            <details id='plan' open><summary>Give the two costs, and get a work list</summary>
            {UploadControls.Fields(ofPlan)}</details>
            <details id='options'><summary>Options</summary>
            <div id='forecast-options'>{UploadControls.Fields(isShared[false])}</div>
            {UploadControls.Fields([.. isShared[true], .. form.ReadOptions])}</details>
            {UploadControls.Status("forecasting")}
            </form>
            <div id='result' hidden>
            <div class='actions'><button id='save-table'>Download the table</button>
            <button id='save-report'>Download the report</button><button id='print'>Print</button></div>
            <article id='fleet' tabindex='-1' aria-label='The fleet by urgency'></article>
            <section id='reading-notes'><h2>How the files were read</h2><ul class='notices'></ul></section>
            </div>
            {PageParts.Command(CommandLine.Of("predict", "MODEL", "DATA"))}
            """;
    }
}
