using GridCV.Cli.Output;
using GridCV.Cli.Parsing;
using GridCV.Formats.Output;
using GridCV.Workflows;
using GridCV.Workflows.Options;

namespace GridCV.Cli.Commands;

internal sealed class InspectCommand : DataCommand
{
    public InspectCommand()
        : base(
            "inspect",
            "Show what was read from the data, and every guess made",
            "gridcv inspect train.npy --lives train-lives.csv",
            "gridcv inspect frames/ --crop 10-49,20-39 --bin 2 --json")
    {
        AddData(withLives: true);
        AddOptions(CommonOptions.Json);
        SetHandler(RunAsync);
    }

    private static async Task RunAsync(OptionValues values, CancellationToken cancellationToken)
    {
        var inspection = await ConsoleProgress.ShowAsync(
            progress => Workflow.InspectAsync(DataIn(values), progress, cancellationToken));
        Terminal.Result(
            values.IsOn(CommonOptions.Json) ? JsonOutput.Text(inspection.ToJson()) : InspectionText.Of(inspection));
    }
}
