using System.Reflection;
using GridCV.Engine;
using GridCV.Workflows.Options;

namespace GridCV.Cli.Parsing;

/// <summary>
/// <c>--plugin FILE</c>: an assembly with further heads. Only the operator can name one, since its code runs with all
/// the rights of the command.
/// </summary>
internal static class Plugins
{
    public static OptionDefinition<string[]> Option { get; } =
        Define.Repeated(Define.Location("plugin", "FILE", "A .NET assembly with further heads"));

    /// <summary>Adds every head of the assemblies that were given to the <see cref="HeadRegistry"/>.</summary>
    public static void Load(OptionValues values)
    {
        foreach (var head in values.Get(Option, []).SelectMany(HeadsIn))
        {
            HeadRegistry.Add(head);
        }
    }

    private static IHead[] HeadsIn(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException($"{Option.Key} {path}: there is no such file. Name the head's .dll.");
        }

        try
        {
            // LoadFrom also finds the assembly's own dependencies beside it. GridCV's are already loaded.
            IHead[] heads =
            [
                .. from type in Assembly.LoadFrom(Path.GetFullPath(path)).GetExportedTypes()
                   where !type.IsAbstract && type.IsAssignableTo(typeof(IHead))
                   select (IHead)Activator.CreateInstance(type)!,
            ];
            return heads.Length > 0
                ? heads
                : throw new InputException($"{Option.Key} {path}: it has no public class that implements IHead.");
        }
        catch (BadImageFormatException fault)
        {
            throw new InputException($"{Option.Key} {path}: it is not a .NET assembly. Name the head's .dll.", fault);
        }
        catch (Exception fault) when (fault is IOException or TypeLoadException or ReflectionTypeLoadException
            or MissingMethodException or TargetInvocationException or ArgumentException)
        {
            throw new InputException(
                $"{Option.Key} {path}: its heads cannot be made. {fault.GetBaseException().Message.Trim()} Each needs "
                + "a public constructor without parameters, and the assemblies that it uses must lie beside it.",
                fault);
        }
    }
}
