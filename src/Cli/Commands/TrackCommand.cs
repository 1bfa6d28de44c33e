using GridCV.Cli.Output;
using GridCV.Cli.Parsing;
using GridCV.Formats.Output;
using GridCV.Workflows;
using GridCV.Workflows.Options;

namespace GridCV.Cli.Commands;

internal sealed class TrackCommand : DataCommand
{
    private static readonly OptionDefinition<string> Registry =
        Define.Location("registry", "DIR", "The registry in which the forecasts were recorded");

    public TrackCommand()
        : base(
            "track",
            "Set the recorded forecasts against what then happened, and warn if the model has gone off.",
            "gridcv track --registry registry --failures failures.csv --replacements replacements.csv",
            "gridcv track --registry registry drives.csv --fail-when failure=1 --within 30 --json")
    {
        AddOption(Registry, required: true);
        AddData(withLives: true, required: false);
        AddOptions([.. TrackOptions.Table, CommonOptions.Json, Plugins.Option]);
        SetHandler(RunAsync);
    }

    private static async Task RunAsync(OptionValues values, CancellationToken cancellationToken)
    {
        var options = TrackOptions.Table.Read(values);
        var result = await ConsoleProgress.ShowAsync(progress =>
            Workflow.TrackAsync(values.Require(Registry), DataIn(values), options, progress, cancellationToken));
        Terminal.Notices(result.Notices);
        Terminal.Result(values.IsOn(CommonOptions.Json) ? JsonOutput.Text(result.ToJson()) : ToText(result));
    }

    private static string ToText(TrackRecord result) =>
        string.Join('\n', result.Sentences) + "\n\n"
        + AssessmentText.RiskTable(result.Assessment.Details.Risk!.Horizons, result.Unit)
        + AssessmentText.Warnings(result.Assessment.Cautions);
}
