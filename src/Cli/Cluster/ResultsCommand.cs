using System.CommandLine;
using GridCV.Client;

namespace GridCV.Cli;

internal sealed class ResultsCommand : ClusterCommand
{
    private readonly Option<string> _output = Flag.Path("--out", "DIR", "Where to write the results", required: true);

    public ResultsCommand()
        : base(
            "results",
            "Fetch the results of a sweep or study from a cluster, waiting for it to end.",
            "gridcv results 5f0c2a9d41b7e368 --cluster localhost:30000 --out results")
    {
        Add(_output);
    }

    protected override async Task RunAsync(SweepClient client, string id, ParseResult parsed, CancellationToken cancellationToken)
    {
        using var folder = new OutputFolder(parsed.GetRequiredValue(_output));
        if (await client.GetStatusAsync(id, cancellationToken) is { State: SweepState.Running } status)
        {
            Terminal.Progress(
                $"Sweep {id} has done {status.Done:N0} of {status.Total:N0} cells. Waiting; Ctrl-C leaves it running.");
        }

        OutcomeOutput.Write(await client.Jobs.GetOutcomeAsync(id, cancellationToken), folder.Path);
    }
}
