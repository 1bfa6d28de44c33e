using GridCV.Engine;
using GridCV.Formats.Messages;
using GridCV.Reports.Markup;
using GridCV.Server.Settings;
using GridCV.Server.Uploads;
using GridCV.Workflows.Options;

namespace GridCV.Server.Pages;

/// <summary>The controls of a form that sends files: the place to drop them, and a field for each option.</summary>
internal static class UploadControls
{
    /// <summary>The attributes from which the script learns the server's limits.</summary>
    public static Html Limits(ServerLimits limits) =>
        $"data-max-megabytes='{limits.UploadMegabytes}' data-max-files='{limits.Files}'";

    /// <summary>The script copies the template for each file, so that the user can say what it holds.</summary>
    public static Html Files(UploadForm form, string invitation) => $"""
        <div class='drop'>
        <p><b>{invitation}</b></p>
        <p class='aside'>Tables, arrays, images, waveforms, or a folder or zip of them</p>
        <button type='button' data-pick='files'>Choose files</button>
        <button type='button' data-pick='folder'>Choose a folder</button>
        <input id='files' type='file' multiple hidden><input id='folder' type='file' webkitdirectory hidden>
        </div>
        <ul class='files' aria-label='Chosen files'></ul>
        <template id='file-row'><li><bdi></bdi><span class='aside'></span>
        <select>{Html.Each(form.Files, Role)}</select>
        <button type='button' class='plain'>Remove</button></li></template>
        """;

    public static Html Options(string id, string summary, IEnumerable<OptionDefinition> options) => $"""
        <details id='{id}'><summary>{summary}</summary>{Fields(options)}</details>
        """;

    public static Html Fields(IEnumerable<OptionDefinition> options) =>
        $"<div class='fields'>{Html.Each(options, Field)}</div>";

    /// <summary>Where the script shows what is going on, and what went wrong.</summary>
    public static Html Status(string id) => $"""
        <div id='{id}' class='status'><p class='working' role='status' hidden><progress></progress><span></span></p>
        <p class='error' role='alert' hidden></p></div>
        """;

    private static Html Role(OptionDefinition file)
    {
        var text = file.Key.Name switch
        {
            "data" => "Readings or images",
            "lives" => "Each asset's life",
            "failures" => "Log of failures",
            "replacements" => "Log of replacements",
            "attributes" => "List of machines",
            _ => TitleOf(file),
        };
        return $"<option value='{file.Key.Name}'>{text}</option>";
    }

    private static string TitleOf(OptionDefinition option) =>
        Words.Capitalize(
            string.Join(' ', option.Key.Name.Split('-').Select(word => word == "var" ? "variable" : word)));

    private static Html Field(OptionDefinition option)
    {
        var name = option.Key.Name;
        Html common = $"id='option-{name}' name='{name}' aria-describedby='help-{name}'";
        Html label = $"<label for='option-{name}'>{TitleOf(option)}</label>";
        Html help = $"<small id='help-{name}'>{OptionKey.Spell(option.Description)}</small>";
        if (option.Form == OptionForm.Switch)
        {
            return $"<div class='switch'><input type='checkbox' {common}>{label}{help}</div>";
        }

        if (UploadForm.ChoicesOf(option) is { } choices)
        {
            var unset = option.ShownDefault is { } shown ? $"default ({shown})" : "automatic";
            var items = Html.Each(choices, choice => $"<option>{choice}</option>");
            return $"<div>{label}<select {common}><option value=''>{unset}</option>{items}</select>{help}</div>";
        }

        if (option.IsRepeatable)
        {
            return $"""
                <div>{label}<textarea {common} rows='2' placeholder='one on each line' spellcheck='false'></textarea>
                {help}</div>
                """;
        }

        return $"""
            <div>{label}<input {common} placeholder='{option.ShownDefault}' autocomplete='off' spellcheck='false'>{help}
            </div>
            """;
    }
}
