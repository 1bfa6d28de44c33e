using GridCV.Engine;
using GridCV.Formats;
using GridCV.Workflows;

// Reads the files of `gridcv simulate --out heat`, then sweeps, evaluates, retrains and writes a report:
//   dotnet run --project samples/FromFiles -- heat results
if (args is not [var input, var output])
{
    Console.Error.WriteLine("Give the folder that 'gridcv simulate' wrote, and a folder for the results.");
    return 2;
}

using var cancellation = new CancellationTokenSource();
Console.CancelKeyPress += (_, key) =>
{
    key.Cancel = true;
    cancellation.Cancel();
};

var token = cancellation.Token;
var progress = new ConsoleProgress();
var reading = new ReadOptions { FrameInterval = 10 };
var training = DataSource.FromFiles(Path.Combine(input, "train.npy"), Path.Combine(input, "train-lives.csv"), reading);
var test = DataSource.FromFiles(Path.Combine(input, "test.npy"), Path.Combine(input, "test-lives.csv"));
var grid = new SweepOptions { P1 = [1, 2], P2 = [1, 2], P3 = [1, 2], Alphas = [0.5, 1], RefineRounds = 0, Folds = 5 };

try
{
    var inspection = await Workflow.InspectAsync(training, cancellationToken: token);
    Console.WriteLine($"{inspection.Assets.Count} assets, with frames of {inspection.Rows} x {inspection.Columns}");

    var sweep = await Workflow.SweepAsync(training, Path.Combine(output, "sweep"), grid, null, progress, token);
    Console.WriteLine(
        $"The best candidate has alpha {sweep.Best.Candidate.Alpha} and ranks {sweep.Best.Candidate.Ranks}");

    var halfway = new EvaluateOptions { ScoreAt = [0.5] };
    var errors = (await Workflow.EvaluateAsync(sweep.Model, test, halfway, progress, token)).Assessment.Errors;
    Console.WriteLine(
        $"Median error {errors?.MedianError:P1}, against {errors?.AgeOnlyMedianError:P1} from the age alone");

    var registry = Path.Combine(output, "registry");
    var retraining = await Workflow.RetrainAsync(training, registry, new() { Sweep = grid }, null, progress, token);
    Console.WriteLine($"Version {retraining.Version.Number}: {retraining.Status}. {retraining.Version.Reason}");

    var forecast = await Workflow.PredictAsync(ModelFile.Read(registry), test, null, progress, token);
    var report = Path.Combine(output, "fleet.html");
    await HtmlReport.Of(forecast).SaveAsync(report, token);
    Console.WriteLine($"Wrote {report}");
    return 0;
}
catch (OperationCanceledException)
{
    return 130;
}
catch (Exception fault) when (fault is InputException or FitException)
{
    Console.Error.WriteLine(fault.Message);
    return 1;
}

internal sealed class ConsoleProgress : IProgress<WorkflowEvent>
{
    public void Report(WorkflowEvent value)
    {
        if (value is NoticeEvent notice)
        {
            Console.Error.WriteLine($"note: {notice.Text}");
        }
        else if (value is StatusEvent { Status: var status })
        {
            Console.Error.WriteLine($"round {status.Round}: {status.Done} of {status.Total} cells");
        }
    }
}
