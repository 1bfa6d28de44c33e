using GridCV.Cli.Output;
using GridCV.Client;
using GridCV.Workflows;
using GridCV.Workflows.Events;
using GridCV.Workflows.Options;
using GridCV.Workflows.Sweeping;

namespace GridCV.Cli.ClusterCommands;

internal sealed class ResultsCommand : ClusterCommand
{
    private static readonly OptionDefinition<string> Out = Define.Location("out", "DIR", "Where to write the results");

    public ResultsCommand()
        : base(
            "results",
            "Fetch the results of a sweep or study from a cluster, waiting for it to end.",
            needsId: true,
            "gridcv results 5f0c2a9d41b7e368 --cluster localhost:30000 --out results") =>
        AddOption(Out, required: true);

    protected override async Task RunAsync(SweepClient client, OptionValues values, CancellationToken cancellationToken)
    {
        var folder = values.Require(Out);
        var context = new WorkflowContext(new WaitingMessage(), cancellationToken);
        var outcome = await JobWorkflow.FetchAsync(client.Jobs, values.Require(Id), folder, context);
        Terminal.Result(OutcomeText.Of(outcome, folder));
    }

    private sealed class WaitingMessage : IProgress<WorkflowEvent>
    {
        public void Report(WorkflowEvent value)
        {
            if (value is StatusEvent { Status: { State: SweepState.Running } status })
            {
                Terminal.Progress($"Sweep {status.Id} has done {status.Done:N0} of {status.Total:N0} cells. "
                    + "Waiting; Ctrl-C leaves it running.");
            }
        }
    }
}
