using GridCV.Cli.Output;
using GridCV.Cli.Parsing;
using GridCV.Engine;
using GridCV.Engine.Simulation;
using GridCV.Formats;
using GridCV.Formats.Output;
using GridCV.Formats.Results;
using GridCV.Workflows.Options;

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
        : base("demo", "Simulate a fleet, sweep the default grid, and predict. Start here.", "gridcv demo")
    {
        _runCommand = runCommand;
        AddOptions(Out);
        SetHandler((values, cancellationToken) => RunAsync(values.Get(Out, DefaultFolder), cancellationToken));
    }

    private async Task RunAsync(string folder, CancellationToken cancellationToken)
    {
        await Step("simulate", "--out", folder);
        await Step(
            "sweep", In("train.npy"), "--lives", In("train-lives.csv"), "--frame-interval",
            $"{HeatSimulation.FrameInterval}", "--out", folder);
        await Step(
            "evaluate", In(ModelFile.Name), In("test.npy"), "--lives", In("test-lives.csv"), "--score-at",
            "0.3,0.6,0.9");

        var inService = WriteAssetsInService(In("in-service"));
        await Step(
            "predict", In(ModelFile.Name), In("in-service.npy"), "--out", In("predictions.csv"), "--report",
            In("fleet.html"));
        Terminal.Result(MostUrgent(ModelFile.Read(folder).Predict(inService), inService));
        Terminal.Result($"\nThe sweep's report: {Path.GetFullPath(In(SweepFiles.Report))}");
        Terminal.Result($"The fleet's report: {Path.GetFullPath(In("fleet.html"))}");

        string In(string name) => Path.Combine(folder, name);

        Task Step(params string[] words)
        {
            cancellationToken.ThrowIfCancellationRequested();
            Terminal.Progress($"\n$ gridcv {string.Join(' ', words.Select(TextLayout.ShellQuote))}");
            return _runCommand(words, cancellationToken);
        }
    }

    /// <summary>Assets that the model has not seen, stopped at various ages before they fail.</summary>
    private static Dataset WriteAssetsInService(string stem)
    {
        var fleet = new HeatSimulation(Assets: 30, Seed: 1).Split().Train;
        fleet = fleet.With(
            fleet.Assets.Select((asset, i) => asset.FirstFrames(Math.Max(1, asset.FrameCount * (3 + (i % 7)) / 10))));
        var waiting = new Queue<Asset>(fleet.Assets);
        FleetFiles.Write(
            stem, new FleetShape(waiting.Count, HeatSimulation.MaxFrames, fleet.Rows, fleet.Columns), waiting.Dequeue);
        return fleet;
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
