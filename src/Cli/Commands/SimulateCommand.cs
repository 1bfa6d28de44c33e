using GridCV.Cli.Output;
using GridCV.Cli.Parsing;
using GridCV.Engine;
using GridCV.Engine.Simulation;
using GridCV.Formats.Messages;
using GridCV.Formats.Output;
using GridCV.Workflows.Options;
using GridCV.Workflows.Sweeping;

namespace GridCV.Cli.Commands;

internal sealed class SimulateCommand : Subcommand
{
    private static readonly HeatSimulation Default = new();

    private static readonly OptionDefinition<string> Out =
        Define.Location("out", "DIR", "The folder for the four files");

    private static readonly OptionDefinition<int> Assets =
        Define.Integer("assets", "N", "Assets, of which 80% are for training", Default.Assets);

    private static readonly OptionDefinition<double> Missing =
        Define.Number("missing", "FRACTION", "Frames to remove", Default.Missing);

    private static readonly OptionDefinition<double> MissingPixels =
        Define.Number("missing-pixels", "FRACTION", "Single pixels to remove", Default.MissingPixels);

    private static readonly OptionDefinition<double> Censored =
        Define.Number("censored", "FRACTION", "Training assets to stop before they fail", Default.Censored);

    private static readonly OptionDefinition<int> Size =
        Define.Integer("size", "N", "Frames are N x N pixels", Default.Size);

    private static readonly OptionDefinition<int> Seed =
        Define.Integer("seed", "N", "Equal seeds give equal files", Default.Seed);

    public SimulateCommand()
        : base(
            "simulate",
            "Write the paper's heat simulation, split for training and testing.",
            "gridcv simulate --out heat --missing 0.5")
    {
        AddOption(Out, required: true);
        AddOptions(Assets, Missing, MissingPixels, Censored, Size, Seed);
        SetHandler((values, cancellationToken) => Task.Run(() => Run(values, cancellationToken), cancellationToken));
    }

    private static void Run(OptionValues values, CancellationToken cancellationToken)
    {
        var simulation = new HeatSimulation(
            values.Get(Assets, Default.Assets),
            values.Get(Missing, Default.Missing),
            values.Get(Size, Default.Size),
            values.Get(Seed, Default.Seed),
            values.Get(MissingPixels, Default.MissingPixels),
            values.Get(Censored, Default.Censored));
        using var assets = simulation.Generate().GetEnumerator();
        using var output = new OutputFolder(values.Require(Out));
        var training = simulation.TrainingAssets;
        foreach (var (name, count) in new[] { ("train", training), ("test", simulation.Assets - training) })
        {
            var stem = Path.Combine(output.Path, name);
            FleetFiles.Write(
                stem, new FleetShape(count, HeatSimulation.MaxFrames, simulation.Size, simulation.Size), Next);
            Terminal.Result($"Wrote {Words.GroupedCount(count, "asset")} to {stem}.npy and {stem}-lives.csv");
        }

        const double Interval = HeatSimulation.FrameInterval;
        Terminal.Notice($"Frames are {Interval} time units apart, so sweep with --frame-interval {Interval}.");

        Asset Next()
        {
            cancellationToken.ThrowIfCancellationRequested();
            assets.MoveNext();
            return assets.Current;
        }
    }
}
