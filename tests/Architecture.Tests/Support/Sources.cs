using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace GridCV.Architecture.Tests;

/// <summary>The checkout's C#, parsed. Each tree's path is relative to the checkout, with forward slashes.</summary>
internal static class Sources
{
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Net.Http;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    private static readonly Lazy<PortableExecutableReference[]> Assemblies = new(() =>
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ]);

    public static IReadOnlyList<SyntaxTree> All { get; } =
    [
        .. from top in new[] { "src", "tests", "benchmarks", "samples" }
           from file in Directory.EnumerateFiles(Path.Combine(Needs.Checkout, top), "*.cs", SearchOption.AllDirectories)
           let path = Path.GetRelativePath(Needs.Checkout, file).Replace('\\', '/')
           where !path.Split('/').Any(part => part is "bin" or "obj")
           select Parse(path, File.ReadAllText(file)),
    ];

    /// <summary>The names of the projects under src.</summary>
    public static IReadOnlyList<string> Projects { get; } =
    [
        .. Directory.EnumerateDirectories(Path.Combine(Needs.Checkout, "src"))
            .SelectMany(folder => Directory.EnumerateFiles(folder, "*.csproj"))
            .Select(file => Path.GetFileNameWithoutExtension(file)),
    ];

    public static SyntaxTree Parse(string path, string text) => CSharpSyntaxTree.ParseText(text, path: path);

    public static IEnumerable<SyntaxTree> Of(string project) =>
        All.Where(tree => tree.FilePath.StartsWith($"src/{project}/", StringComparison.Ordinal));

    public static string AssemblyOf(string project) => project == "Cli" ? "gridcv" : $"GridCV.{project}";

    public static string FolderOf(SyntaxTree tree) => tree.FilePath[..tree.FilePath.LastIndexOf('/')];

    public static string PlaceOf(SyntaxNode node) =>
        $"{node.SyntaxTree.FilePath}:{node.GetLocation().GetLineSpan().StartLinePosition.Line + 1}";

    /// <summary>Compiles against every other assembly that this test run has, the product's included.</summary>
    public static CSharpCompilation Compile(string assembly, IEnumerable<SyntaxTree> trees) => CSharpCompilation.Create(
        assembly,
        [Parse("Usings.cs", ImplicitUsings), .. trees],
        Assemblies.Value.Where(reference => Path.GetFileNameWithoutExtension(reference.FilePath) != assembly),
        new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
}
