using GridCV.Cli.Output;
using GridCV.Engine;
using GridCV.Engine.Jobs;
using GridCV.Workflows.Options;
using GridCV.Workflows.Sweeping;

namespace GridCV.Cli.Commands;

/// <summary>What <c>sweep</c> and <c>study</c> share: run a job here or on a cluster, or only submit it.</summary>
internal abstract class JobCommand : DataCommand
{
    private static readonly OptionDefinition<string> Out =
        Define.Location("out", "DIR", "The folder for the results, and for what a rerun resumes from");

    private static readonly OptionDefinition<bool> Detach =
        Define.Switch("detach", "With --cluster, print the id and return at once");

    protected JobCommand(string name, string description, params string[] examples)
        : base(name, description, examples)
    {
        AddOptions(Out);
        AddData(withLives: true);
        AddSweepOptions();
        AddOptions(Detach);
        SetHandler((values, cancellationToken) =>
            values.IsOn(Detach) ? DetachAsync(values, cancellationToken) : RunAsync(values, cancellationToken));
    }

    protected abstract Job JobIn(OptionValues values);

    private async Task RunAsync(OptionValues values, CancellationToken cancellationToken)
    {
        var job = JobIn(values);
        var compute = ComputeOptionsIn(values);
        var folder = values.Find(Out) ?? throw new InputException("--out is missing. Name a folder for the results.");
        var outcome = await ConsoleProgress.ShowJobAsync(
            compute,
            progress => JobWorkflow.RunAsync(DataIn(values), job, folder, compute, new(progress, cancellationToken)));
        Terminal.Result(OutcomeText.Of(outcome, folder));
    }

    private async Task DetachAsync(OptionValues values, CancellationToken cancellationToken)
    {
        var compute = ComputeOptionsIn(values);
        if (compute.Cluster is null)
        {
            throw new InputException($"--detach needs --cluster: without one, the {Name} runs in this process.");
        }

        var job = JobIn(values);
        var id = await ConsoleProgress.ShowAsync(
            progress => JobWorkflow.SubmitAsync(DataIn(values), job, compute, new(progress, cancellationToken)));
        Terminal.Result(id);
        var folder = TextLayout.ShellQuote(values.Find(Out) ?? "DIR");
        Terminal.Progress(
            $"Follow it with 'gridcv status {id}', and fetch it with 'gridcv results {id} --out {folder}'.");
    }
}
