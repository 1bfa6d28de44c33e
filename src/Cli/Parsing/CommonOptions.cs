using GridCV.Workflows.Options;

namespace GridCV.Cli.Parsing;

/// <summary>Options that mean the same in every command that has them.</summary>
internal static class CommonOptions
{
    public static OptionDefinition<bool> Json { get; } = Define.Switch("json", "Write JSON");
}
