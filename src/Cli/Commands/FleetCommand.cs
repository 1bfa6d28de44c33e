using GridCV.Cli.Output;
using GridCV.Cli.Parsing;
using GridCV.Engine;
using GridCV.Formats.Output;
using GridCV.Workflows;
using GridCV.Workflows.Options;

namespace GridCV.Cli.Commands;

/// <summary>A command that applies a model to the assets in service, and writes a table and perhaps a report.</summary>
internal abstract class FleetCommand : DataCommand
{
    private static readonly OptionDefinition<string> Out =
        Define.Location("out", "FILE", "Write the CSV here instead of to standard output");

    private static readonly OptionDefinition<bool> Record =
        Define.Switch("record", "Keep the result in the registry that MODEL names");

    private static readonly EnvironmentOption Notify =
        new("notify", "URL", "Post an alert to this webhook when an asset newly needs attention", "GRIDCV_NOTIFY");

    private readonly OptionDefinition<string> _report;
    private readonly string _defaultReport;

    /// <param name="name">The command's name.</param>
    /// <param name="description">What it does.</param>
    /// <param name="report">What its page shows, and the page's name unless one is given.</param>
    /// <param name="options">Its own options.</param>
    /// <param name="examples">Command lines for its help.</param>
    protected FleetCommand(
        string name,
        string description,
        (string Shows, string File) report,
        IEnumerable<OptionDefinition> options,
        params string[] examples)
        : base(name, description, examples)
    {
        _defaultReport = report.File;
        _report = Define.OptionalLocation(
            "report", "FILE", $"Also write a page {report.Shows} [without FILE: {report.File}]");
        AddOptions(Out);
        AddArgument(ModelPath);
        AddData(withLives: false);
        AddOptions([.. options, _report, Record, Notify.Definition, .. RecordOptions.Table, Plugins.Option]);
    }

    /// <summary>The files to write, once it is checked that they can be. Null stands for none.</summary>
    protected (string? Table, string? Report) OutputsIn(OptionValues values)
    {
        var table = values.Find(Out) is not "-" and var path ? path : null;
        var report = values.Find(_report) is not "" and var given ? given : _defaultReport;
        OutputFiles.Check(InputsIn(values), table, report);
        return (table, report);
    }

    /// <summary>Null unless the result is to be recorded.</summary>
    /// <param name="values">The options.</param>
    /// <param name="hasHorizon">Whether the result has a horizon for its risks.</param>
    protected static Recording? RecordingIn(OptionValues values, bool hasHorizon)
    {
        if (!values.IsOn(Record))
        {
            return RecordOptions.Table.Append(Notify.Definition).FirstOrDefault(one => values.Has(one.Key)) is { } given
                ? throw new InputException($"{given.Key} needs {Record.Key}, since alerts go by what is recorded.")
                : null;
        }

        var options = RecordOptions.Table.Read(values) with
        {
            Notify = Notify.ValueIn(values) is { } address ? RecordOptions.AddressOf(address) : null,
        };
        options.Validate(hasHorizon);
        return new Recording(values.Require(ModelPath), options);
    }

    /// <summary>Writes a table to a file, and says what it holds; or else to standard output.</summary>
    protected static async Task WriteAsync(
        Action<Stream> table, string? path, string holds, CancellationToken cancellationToken)
    {
        if (path is not null)
        {
            AtomicFile.Write(path, table);
            Terminal.Progress($"Wrote {holds} to {path}");
            return;
        }

        void Write()
        {
            using var standardOutput = Console.OpenStandardOutput();
            table(standardOutput);
        }

        // A pipe that nobody reads blocks the writer, and Ctrl-C must still end the command.
        await Task.Run(Write, cancellationToken).WaitAsync(cancellationToken);
    }

    protected static async Task WriteAsync(
        HtmlReport report, string? path, string holds, CancellationToken cancellationToken)
    {
        if (path is not null)
        {
            await report.SaveAsync(path, cancellationToken);
            Terminal.Progress($"Wrote {holds} to {path}");
        }
    }
}
