using GridCV.Cli.Output;
using GridCV.Cli.Parsing;
using GridCV.Formats.Output;
using GridCV.Workflows;
using GridCV.Workflows.Options;

namespace GridCV.Cli.Commands;

internal sealed class EvaluateCommand : DataCommand
{
    public EvaluateCommand()
        : base(
            "evaluate",
            "Measure a model's errors against known lives, beside those of knowing only the age.",
            "gridcv evaluate run/model.gridcv test.npy --lives test-lives.csv --score-at 0.3,0.6",
            "gridcv evaluate run/model.gridcv test_FD001.txt --lives RUL_FD001.txt --remaining --cap 125 --json")
    {
        AddArgument(ModelPath);
        AddData(LivesUse.Required);
        AddOptions([.. EvaluateOptions.Table, CommonOptions.Json]);
        SetHandler(RunAsync);
    }

    private static async Task RunAsync(OptionValues values, CancellationToken cancellationToken)
    {
        var options = EvaluateOptions.Table.Read(values);
        options.Validate();
        var result = await ConsoleProgress.ShowAsync(
            progress => Workflow.EvaluateAsync(ModelIn(values), DataIn(values), options, progress, cancellationToken));
        Terminal.Notices(result.Notices);
        Terminal.Result(values.IsOn(CommonOptions.Json) ? JsonOutput.Text(result.ToJson()) : EvaluationText.Of(result));
    }
}
