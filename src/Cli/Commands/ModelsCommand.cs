using GridCV.Cli.Output;
using GridCV.Cli.Parsing;
using GridCV.Engine;
using GridCV.Formats.Messages;
using GridCV.Formats.Output;
using GridCV.Workflows;
using GridCV.Workflows.Options;

namespace GridCV.Cli.Commands;

internal sealed class ModelsCommand : Subcommand
{
    private static readonly OptionDefinition<string> Registry =
        Define.Location("registry", "DIR", "The folder of versions");
    private static readonly OptionDefinition<int> Promote =
        Define.Integer("promote", "VERSION", "Make this version current");
    private static readonly OptionDefinition<int> Pin =
        Define.Integer("pin", "VERSION", "Make this version current, and keep retraining from promoting another");
    private static readonly OptionDefinition<bool> Unpin = Define.Switch("unpin", "Let retraining promote again");

    public ModelsCommand()
        : base(
            "models",
            "List a registry's versions, or roll back to one.",
            "gridcv models --registry registry",
            "gridcv models --registry registry --promote 1")
    {
        AddOption(Registry, required: true);
        AddOptions(Promote, Pin, Unpin, CommonOptions.Json);
        SetHandler(RunAsync);
    }

    private static async Task RunAsync(OptionValues values, CancellationToken cancellationToken)
    {
        var registry = values.Require(Registry);
        if (values.Has(Pin.Key) && (values.Has(Promote.Key) || values.IsOn(Unpin)))
        {
            throw new InputException($"{Pin.Key} makes its version current and pins it. Give it by itself.");
        }

        if (values.Find(Promote) is { } version)
        {
            await Workflow.PromoteAsync(registry, version, cancellationToken);
            Terminal.Progress($"Version {version} is now current.");
        }

        await (values.Find(Pin) is { } pinned ? Workflow.PinAsync(registry, pinned, cancellationToken)
            : values.IsOn(Unpin) ? Workflow.UnpinAsync(registry, cancellationToken)
            : Task.CompletedTask);
        var models = Workflow.ListModels(registry);
        if (models.IsPinned)
        {
            Terminal.Notice(OptionKey.Spell(
                $"Version {models.Current} is pinned. Retraining promotes no other until {Unpin.Key} is given."));
        }

        Terminal.Result(values.IsOn(CommonOptions.Json) ? JsonOutput.Text(models.ToJson()) : ToText(models));
    }

    private static string ToText(ModelList models) => models.Versions.Count == 0
        ? "The registry has no versions yet."
        : TextLayout.Table([
            ["Version", "Created (UTC)", "Assets", "Error", "Outcome", "Reason"],
            .. models.Versions.Select(version => new[]
            {
                $"{version.Number}{(version.Number == models.Current ? " (current)" : "")}",
                $"{version.Created.UtcDateTime:yyyy-MM-dd HH:mm}",
                $"{version.Assets:N0}",
                Words.Percent(version.IsHeavilyCensored ? null : version.Error),
                version.Promoted ? "promoted" : "rejected",
                version.Reason.ReplaceLineEndings(" "),
            })]);
}
