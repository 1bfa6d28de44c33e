using GridCV.Cli.Output;
using GridCV.Cli.Parsing;
using GridCV.Engine;
using GridCV.Formats;
using GridCV.Workflows;
using GridCV.Workflows.Options;

namespace GridCV.Cli.Commands;

/// <summary>A command that reads DATA. It offers the groups of options that such commands share.</summary>
internal abstract class DataCommand(string name, string description, params string[] examples)
    : Subcommand(name, description, examples)
{
    protected static readonly OptionDefinition<string> ModelPath =
        Define.Location("model", "MODEL", "A model file, a sweep's folder, or a registry folder");

    protected static readonly OptionDefinition<string> DataPath =
        Define.Location("data", "DATA", "A file, a folder with a file or a folder per asset, or a postgres:// URL");

    private static readonly OptionDefinition<string> Lives = Define.Location(
        "lives",
        "LIVES",
        "A table with the columns asset and life, and perhaps failed and group; or one life per asset; or last-frame");

    protected static DataSource DataIn(OptionValues values) => (values.Find(DataPath) is { } path
        ? DataSource.FromFiles(path, values.Find(Lives), ReadOptionTable.All.Read(values))
        : DataSource.FromOutcomes(values.Find(Lives), ReadOptionTable.All.Read(values)))
        .WithQueries(DatabaseQueries.Table.Read(values));

    /// <summary>The paths of the files that the command reads, which it must not overwrite.</summary>
    protected static IEnumerable<string> InputsIn(OptionValues values) => ReadOptionTable.All
        .Concat([ModelPath, DataPath, Lives]).OfType<OptionDefinition<string>>().Where(option => option.NamesLocation)
        .Select(values.Find).OfType<string>();

    protected static Model ModelIn(OptionValues values) => ModelFile.Read(values.Require(ModelPath));

    protected static SweepOptions SweepOptionsIn(OptionValues values) => SweepOptionTable.Read(values, Terminal.Notice);

    protected static ComputeOptions ComputeOptionsIn(OptionValues values) =>
        new() { Threads = values.Find(ComputeOptions.ThreadsOption), Cluster = ClusterOptions.Read(values) };

    /// <summary>Adds DATA after the command's other arguments, and the options that say how to read it.</summary>
    protected void AddData(bool withLives, bool required = true)
    {
        AddArgument(DataPath, required);
        AddOptions(withLives ? [Lives, .. ReadOptionTable.All] : ReadOptionTable.WithoutLives);
        AddOptions(DatabaseQueries.Table.Where(query => withLives || query.Key.Name != "lives-query"));
    }

    /// <summary>Adds the options of a sweep, and those that say where it is computed.</summary>
    protected void AddSweepOptions() =>
        AddOptions([.. SweepOptionTable.All, Plugins.Option, ComputeOptions.ThreadsOption, .. ClusterOptions.All]);
}
