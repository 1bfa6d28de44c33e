using System.CommandLine;
using GridCV.Engine;
using GridCV.Formats;
using GridCV.Reports;

namespace GridCV.Cli;

internal sealed class RetrainCommand : Subcommand
{
    private static readonly PromotionGate DefaultGate = new();

    private readonly InputOptions _input = new(LivesUse.Required);
    private readonly GridOptions _grid = new();
    private readonly HostOptions _host = new();
    private readonly Option<string> _registry = Flag.Path(
        "--registry", "DIR", "The folder of versions; made if need be", required: true);
    private readonly Option<double?> _margin = Flag.Number<double>(
        "--margin", "FRACTION", "How much larger the new model's error may be than the current one's", DefaultGate.Margin);
    private readonly Option<int?> _minUnseen = Flag.Number<int>(
        "--min-unseen", "N", "The fewest new failed assets on which the models are compared directly", DefaultGate.MinUnseen);
    private readonly Option<bool> _force = Flag.Switch(
        "--force", "Sweep and compare even if the data and settings are unchanged");

    public RetrainCommand()
        : base(
            "retrain",
            "Sweep, compare with the registry's current model, and promote the new one if it is no worse.",
            "gridcv retrain train.npy --lives train-lives.csv --frame-interval 10 --registry registry")
    {
        Array.ForEach<Option>([_registry, _margin, _minUnseen, _force], Add);
        _input.AddTo(this);
        _grid.AddTo(this);
        _host.AddTo(this);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        var (options, gate, startHost) = (_grid.Read(parsed), ReadGate(parsed), _host.Read(parsed, cancellationToken));

        // Most nights nothing has changed, so here the data is read before any silo starts or any cluster is called.
        using var folder = new OutputFolder(parsed.GetRequiredValue(_registry));
        var registry = new ModelRegistry(folder.Path);
        var job = await CheckedJob.ReadAsync(new Job(options), _input, parsed, cancellationToken);
        var dataset = job.Dataset;

        using var reservation = registry.ReserveForRetraining();
        await RecoverAsync(registry, cancellationToken);
        if (!parsed.GetValue(_force) && Challenge.Earlier(registry, dataset, options, gate) is { } same)
        {
            Terminal.Result($"Nothing to do: the data and settings are unchanged since version {same.Version}. "
                + $"The current version is {registry.Current}.");
            return;
        }

        if (registry.Current is not null)
        {
            // A current model that cannot be read is refused now, not after hours of sweeping.
            ModelFile.Read(registry.Folder);
        }

        SweepResult result;
        await using (var host = startHost(registry.StoreFolder))
        {
            result = (await host.RunAsync(job, cancellationToken)).Sweep!;
        }

        var report = SweepReport.Render(result);

        // The comparison is made under the lock, against whichever version is current by now.
        using var editor = await registry.EditAsync(cancellationToken);
        var version = new Challenge(result, dataset).Enter(registry, editor, gate, report);
        registry.DeleteStore();
        Announce(version, result, registry);
    }

    private PromotionGate ReadGate(ParseResult parsed)
    {
        var margin = parsed.GetValue(_margin) ?? DefaultGate.Margin;
        var minUnseen = parsed.GetValue(_minUnseen) ?? DefaultGate.MinUnseen;
        return new PromotionGate(
            margin is >= 0 and <= 1 ? margin : throw new InputException($"--margin must be from 0 to 1, but it is {margin}."),
            minUnseen >= 2 ? minUnseen : throw new InputException($"--min-unseen must be at least 2, but it is {minUnseen}."));
    }

    private static async Task RecoverAsync(ModelRegistry registry, CancellationToken cancellationToken)
    {
        using var editor = await registry.EditAsync(cancellationToken);
        if (editor.Recover() is { } version)
        {
            Terminal.Notice(
                $"An earlier retraining was stopped just before version {version} became current. It is current now.");
        }
    }

    private static void Announce(RegistryVersion version, SweepResult result, ModelRegistry registry)
    {
        Terminal.Result(OutcomeOutput.Summary(result, registry.FolderOf(version.Version)) + "\n");
        Terminal.Result(version.Promoted
            ? $"Version {version.Version} is promoted. {version.Reason}"
            : $"Version {version.Version} is rejected, and version {registry.Current} stays current. {version.Reason}\n"
                + $"To use it anyway: gridcv models --registry {Wording.Typed(registry.Folder)} --promote {version.Version}");
    }
}
