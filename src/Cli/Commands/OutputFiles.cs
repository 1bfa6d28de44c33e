using GridCV.Engine;

namespace GridCV.Cli.Commands;

/// <summary>Checks the files that a command is asked to write, before it does any work.</summary>
internal static class OutputFiles
{
    /// <exception cref="InputException">An output is a folder, is one of the inputs, or is named twice.</exception>
    public static void Check(IEnumerable<string> inputs, params string?[] outputs)
    {
        var taken = inputs.Select(Path.GetFullPath)
            .ToHashSet(OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);
        var faults = new List<string>();
        foreach (var output in outputs.OfType<string>())
        {
            if (Directory.Exists(output) || Path.EndsInDirectorySeparator(output))
            {
                faults.Add($"{output} is a folder. Name a file to write.");
            }
            else if (!taken.Add(Path.GetFullPath(output)))
            {
                faults.Add($"Writing {output} would replace a file that this command uses. Choose another name.");
            }
        }

        InputException.ThrowIfAny(faults);
    }
}
