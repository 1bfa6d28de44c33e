using GridCV.Formats;
using GridCV.Server.Services;
using GridCV.Server.Settings;
using GridCV.Server.Uploads;

namespace GridCV.Server.Pages;

/// <summary>Takes the training data, shows what was read, and starts a sweep.</summary>
internal static class NewSweepPage
{
    public static WebPage Of(ServerLimits limits)
    {
        var form = UploadForm.Sweep;
        return new WebPage("New sweep", WebPage.NewSweep, $"""
            <h1>New sweep</h1>
            <p class='lead'>A sweep learns from machines whose history is known. It tries many models, and keeps what
            forecasts best on machines that it has not seen.</p>
            <form id='new-sweep' {UploadControls.Limits(limits)}>
            <section><h2><span class='step'>1</span> Add the history</h2>
            {UploadControls.Files(form, "Drop the readings here, with the log of failures or the table of lives")}
            <div class='switch'><input type='checkbox' id='last-frame' name='{UploadForm.Lives.Key.Name}'
            value='{DatasetReader.LastFrame}'><label for='last-frame'>Every machine failed at its last reading</label>
            <small>Tick this if there is no log or table, because each record ends in a failure.</small></div>
            </section>
            <section><h2><span class='step'>2</span> Check what was read</h2>
            <p class='aside' data-until-files>The readings, gaps and guesses are shown here once you add files.</p>
            {UploadControls.Status("reading")}
            {UploadControls.Options("read-options", "Correct how the files are read", form.ReadOptions)}
            <div id='inspection'></div>
            </section>
            <section><h2><span class='step'>3</span> Start</h2>
            {UploadControls.Options("sweep-options", "Change what the sweep tries (seldom needed)", form.OwnOptions)}
            {UploadControls.Status("starting")}
            <p><button id='start' type='button' class='primary' disabled>Start the sweep</button></p>
            {PageParts.Command(CommandLine.Of("sweep", "DATA"))}
            </section>
            </form>
            """);
    }
}
