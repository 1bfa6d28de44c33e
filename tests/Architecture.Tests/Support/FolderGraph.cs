using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GridCV.Architecture.Tests;

/// <summary>
/// Which folder of a project uses which. It is read from the source and not from the assembly, since a public type's
/// namespace does not tell its folder, and a constant leaves no trace where it is used.
/// </summary>
internal sealed class FolderGraph
{
    /// <summary>For each folder, the folders that it uses, each with one example.</summary>
    private readonly Dictionary<string, Dictionary<string, string>> _uses = [];

    public FolderGraph(string assembly, IReadOnlyList<SyntaxTree> trees)
    {
        var compilation = Sources.Compile(assembly, trees);

        // Binding is slow, so only the names that can lead into another folder are bound.
        var declared = trees.SelectMany(tree => DeclaredNames(tree).Select(name => (name, tree)))
            .ToLookup(pair => pair.name, pair => Sources.FolderOf(pair.tree));
        foreach (var tree in trees)
        {
            var folder = Sources.FolderOf(tree);
            var model = compilation.GetSemanticModel(tree);
            _uses.TryAdd(folder, []);
            var uses = _uses[folder];
            foreach (var name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>())
            {
                if (declared[name.Identifier.Text].Any(other => other != folder && !uses.ContainsKey(other)))
                {
                    foreach (var other in FoldersOf(model.GetSymbolInfo(name)).Where(other => other != folder))
                    {
                        uses.TryAdd(other, $"{Sources.PlaceOf(name)} uses {name.Identifier.Text} from {other}");
                    }
                }
            }
        }
    }

    /// <summary>The uses that make up one cycle, or none. A depth-first search.</summary>
    public IReadOnlyList<string> FindCycle()
    {
        var finished = new HashSet<string>();
        var path = new List<string>();
        return _uses.Keys.Select(Visit).FirstOrDefault(cycle => cycle is not null) ?? [];

        List<string>? Visit(string folder)
        {
            if (path.IndexOf(folder) is >= 0 and var start)
            {
                List<string> cycle = [.. path[start..], folder];
                return [.. cycle.Zip(cycle.Skip(1), (user, used) => _uses[user][used])];
            }

            if (finished.Contains(folder))
            {
                return null;
            }

            path.Add(folder);
            var found = _uses[folder].Keys.Select(Visit).FirstOrDefault(cycle => cycle is not null);
            path.RemoveAt(path.Count - 1);
            finished.Add(folder);
            return found;
        }
    }

    /// <summary>The names of a file's types and extension methods. Any other member is reached through these.</summary>
    private static IEnumerable<string> DeclaredNames(SyntaxTree tree) => tree.GetRoot().DescendantNodes()
        .Select(node => node switch
        {
            BaseTypeDeclarationSyntax type => type.Identifier.Text,
            DelegateDeclarationSyntax type => type.Identifier.Text,
            MethodDeclarationSyntax method when IsExtension(method) => method.Identifier.Text,
            _ => null,
        })
        .OfType<string>();

    private static bool IsExtension(MethodDeclarationSyntax method) =>
        method.Parent is ExtensionBlockDeclarationSyntax
        || method.ParameterList.Parameters is [{ Modifiers: [{ Text: "this" }, ..] }, ..];

    private static IEnumerable<string> FoldersOf(SymbolInfo found) =>
        (found.Symbol ?? found.CandidateSymbols.FirstOrDefault()) is { } symbol and not INamespaceSymbol
            ? symbol.DeclaringSyntaxReferences.Select(declaration => Sources.FolderOf(declaration.SyntaxTree))
            : [];
}
