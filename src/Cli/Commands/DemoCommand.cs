using GridCV.Cli.Output;
using GridCV.Cli.Parsing;
using GridCV.Engine;
using GridCV.Engine.Simulation;
using GridCV.Formats;
using GridCV.Formats.Output;
using GridCV.Formats.Results;
using GridCV.Workflows.Options;
using GridCV.Workflows.Sweeping;

namespace GridCV.Cli.Commands;

/// <summary>Runs other commands as a user would type them, and shows each, so that a new user learns them.</summary>
internal sealed class DemoCommand : Subcommand
{
    private const string DefaultFolder = "gridcv-demo";
    private const int ShownAssets = 5;

    private static readonly OptionDefinition<string> Out =
        Define.Location("out", "DIR", $"The folder for the data and the results [default: {DefaultFolder}]");

    private readonly Func<string[], CancellationToken, Task> _runCommand;

    /// <param name="runCommand">Runs a command line of gridcv.</param>
    public DemoCommand(Func<string[], CancellationToken, Task> runCommand)
        : base("demo", "Simulate a fleet, sweep the default grid, predict and plan. Start here.", "gridcv demo")
    {
        _runCommand = runCommand;
        AddOptions(Out);
        SetHandler((values, cancellationToken) => RunAsync(values.Get(Out, DefaultFolder), cancellationToken));
    }

    private async Task RunAsync(string folder, CancellationToken cancellationToken)
    {
        var inService = WriteFleets(folder);
        await Step(
            "sweep", In("train.npy"), "--lives", In("train-lives.csv"), "--frame-interval",
            $"{BearingSimulation.FrameInterval}", "--out", folder);
        await Step(
            "evaluate", In(ModelFile.Name), In("test.npy"), "--lives", In("test-lives.csv"), "--score-at",
            "0.3,0.6,0.9");
        await Step(
            "predict", In(ModelFile.Name), In("in-service.npy"), "--out", In("predictions.csv"), "--report",
            In("fleet.html"));
        Terminal.Result(MostUrgent(ModelFile.Read(folder).Predict(inService), inService));
        Terminal.Result($"\nThe sweep's report: {Path.GetFullPath(In(SweepFiles.Report))}");
        Terminal.Result($"The fleet's report: {Path.GetFullPath(In("fleet.html"))}");
        await Step(
            "plan", In(ModelFile.Name), In("in-service.npy"), "--failure-cost", "10000", "--replacement-cost", "1000",
            "--visit-every", $"{BearingSimulation.FrameInterval}", "--out", In("plan.csv"), "--report",
            In("plan.html"));

        string In(string name) => Path.Combine(folder, name);

        Task Step(params string[] words)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Terminal.Progress($"\n$ gridcv {string.Join(' ', words.Select(TextLayout.ShellQuote))}");
            return _runCommand(words, cancellationToken);
        }
    }

    /// <summary>Writes bearings to train on and to test on. Returns a third fleet, stopped at various ages.</summary>
    private static Dataset WriteFleets(string folder)
    {
        var running = BearingSimulation.Fleet(assets: 24, seed: 2);
        running = running.With(running.Assets.Select(
            (asset, i) => asset.FirstFrames(Math.Max(1, asset.FrameCount * (3 + (i % 7)) / 10))));

        using var output = new OutputFolder(folder);
        Write("train", BearingSimulation.Fleet(assets: 120, seed: 0));
        Write("test", BearingSimulation.Fleet(assets: 60, seed: 1));
        Write("in-service", running);
        return running;

        void Write(string name, Dataset fleet)
        {
            var stem = Path.Combine(folder, name);
            var shape = new FleetShape(fleet.Assets.Count, fleet.Frames, fleet.Rows, fleet.Columns);
            FleetFiles.Write(stem, shape, new Queue<Asset>(fleet.Assets).Dequeue);
            Terminal.Result($"Wrote thermal images of {shape.Assets} simulated bearings to {stem}.npy");
        }
    }

    private static string MostUrgent(IReadOnlyList<Prediction> predictions, Dataset fleet) => TextLayout.Table([
        ["Next to fail", "Age", "Predicted life", "90% interval", "True life"],
        .. predictions.Zip(fleet.Assets, (prediction, asset) => (Prediction: prediction, asset.Life))
            .OrderBy(pair => pair.Prediction.Remaining).Take(ShownAssets).Select(pair => new[]
            {
                $"asset {pair.Prediction.Asset}", $"{pair.Prediction.Age}", $"{pair.Prediction.Life:F1}",
                $"{pair.Prediction.Interval().Lower:F1} to {pair.Prediction.Interval().Upper:F1}", $"{pair.Life}",
            })]);
}
