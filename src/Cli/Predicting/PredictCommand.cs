using System.CommandLine;
using System.CommandLine.Parsing;
using GridCV.Engine;
using GridCV.Formats;
using GridCV.Reports;

namespace GridCV.Cli;

internal sealed class PredictCommand : Subcommand
{
    private const string DefaultReport = "fleet.html";

    private readonly ModelInput _input = new(LivesUse.None);
    private readonly Option<string> _out = Flag.Path("--out", "FILE", "Write the CSV here instead of to standard output");
    private readonly Option<double[]> _quantiles = Flag.Numbers(
        "--quantiles", "Add the times by which these fractions have failed");
    private readonly Option<double[]> _within = Flag.Numbers(
        "--within", "Add the chances of failing within these times from now");
    private readonly Option<bool> _history = Flag.Switch(
        "--history", "Write a row for every frame: the prediction as it stood then");
    private readonly Option<string> _report = new("--report")
    {
        Description = $"Also write a page that lists the fleet by urgency [without FILE: {DefaultReport}]",
        HelpName = "FILE",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public PredictCommand()
        : base(
            "predict",
            "Give the life distribution of each asset in service, as CSV.",
            "gridcv predict run/model.gridcv in-service.npy",
            "gridcv predict registry engines.csv --quantiles 0.01,0.1 --within 30 --out fleet.csv --report fleet.html")
    {
        Add(_out);
        _input.AddTo(this);
        Array.ForEach<Option>([_quantiles, _within, _history, _report], Add);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        var table = new PredictionTable(
            _input.Level(parsed), parsed.GetList(_quantiles) ?? [], parsed.GetList(_within) ?? [], parsed.GetValue(_history));
        var output = parsed.GetValue(_out) is not "-" and var path ? path : null;
        var report =
            parsed.GetResult(_report) is null ? null : parsed.GetValue(_report) is { Length: > 0 } given ? given : DefaultReport;
        InputException.ThrowIfAny(Faults(table).Concat(OverwriteFaults(parsed, output, report)));

        var (model, dataset) = _input.Read(parsed);
        var latest = model.Predict(dataset);
        var histories = table.WithFrame || report is not null ? model.History(dataset) : [];
        var rows = table.WithFrame ? histories.SelectMany(history => history) : latest;
        if (output is null)
        {
            using var standardOutput = Console.OpenStandardOutput();
            table.Write(standardOutput, rows);
        }
        else
        {
            AtomicFile.Write(output, file => table.Write(file, rows));
            Terminal.Progress($"Wrote predictions for {Wording.Count(latest.Count, "asset")} to {output}");
        }

        if (report is not null)
        {
            AtomicFile.WriteText(report, FleetReport.Render(model, histories, table.Level));
            Terminal.Progress($"Wrote the fleet's report to {report}");
        }

        Terminal.Notices(PredictionNotices.For(model, latest));
    }

    private static IEnumerable<string> Faults(PredictionTable table) => [
        .. table.Quantiles.Where(p => p is <= 0 or >= 1).Select(p => $"--quantiles must lie between 0 and 1, but one is {p}."),
        .. table.Horizons.Where(time => time <= 0).Select(time => $"--within needs times above zero, but one is {time}.")];

    private static IEnumerable<string> OverwriteFaults(ParseResult parsed, params string?[] outputs)
    {
        var taken = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens)
            .Where(token => token.Value.Length > 0).Select(token => Path.GetFullPath(token.Value)).ToHashSet();
        foreach (var output in outputs.OfType<string>())
        {
            if (Directory.Exists(output) || Path.EndsInDirectorySeparator(output))
            {
                yield return $"{output} is a folder. Name a file to write.";
            }
            else if (!taken.Add(Path.GetFullPath(output)))
            {
                yield return $"Writing {output} would replace a file that this command uses. Choose another name.";
            }
        }
    }
}
