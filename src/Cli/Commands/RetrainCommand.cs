using GridCV.Cli.Output;
using GridCV.Workflows;
using GridCV.Workflows.Options;

namespace GridCV.Cli.Commands;

internal sealed class RetrainCommand : DataCommand
{
    private static readonly OptionDefinition<string> Registry =
        Define.Location("registry", "DIR", "The folder of versions; made if need be");

    public RetrainCommand()
        : base(
            "retrain",
            "Sweep, compare with the registry's current model, and promote the new one if it is no worse.",
            "gridcv retrain train.npy --lives train-lives.csv --frame-interval 10 --registry registry")
    {
        AddOption(Registry, required: true);
        AddOptions(RetrainOptions.Table);
        AddData(withLives: true);
        AddSweepOptions();
        SetHandler(RunAsync);
    }

    private static async Task RunAsync(OptionValues values, CancellationToken cancellationToken)
    {
        var options = RetrainOptions.Table.Read(values) with { Sweep = SweepOptionsIn(values) };
        var compute = ComputeOptionsIn(values);
        var registry = values.Require(Registry);
        var result = await ConsoleProgress.ShowJobAsync(
            compute,
            progress => Workflow.RetrainAsync(DataIn(values), registry, options, compute, progress, cancellationToken));

        if (result.Sweep is { } sweep)
        {
            Terminal.Result(OutcomeText.Of(sweep, result.Version.Folder) + "\n");
        }

        Terminal.Result(Describe(result, registry));
    }

    private static string Describe(RetrainResult result, string registry)
    {
        var number = result.Version.Number;
        var reason = result.Version.Reason;
        var stays = result.CurrentVersion is { } current
            ? $"version {current} stays current"
            : "the registry has no current version";
        return result.Status switch
        {
            RetrainStatus.Unchanged => $"Nothing to do: the data and settings are unchanged since version {number}. "
                + (result.CurrentVersion is null
                    ? $"It was rejected. {reason}"
                    : $"The current version is {result.CurrentVersion}."),
            RetrainStatus.Promoted => $"Version {number} is promoted. {reason}",
            _ => $"Version {number} is rejected, and {stays}. {reason}\n"
                + $"To use it anyway: gridcv models --registry {TextLayout.ShellQuote(registry)} --promote {number}",
        };
    }
}
