using System.Reflection;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using ArchUnitNET.Fluent;
using ArchUnitNET.Loader;

namespace GridCV.Architecture.Tests;

/// <summary>The projects are layers, in the order of the table in docs/architecture.md.</summary>
public sealed partial class ProjectTests
{
    private const string InputAndOutput =
        @"^System\.(Console|IO\.(File|Directory)(Info|Stream)?|Net\.(Http|Sockets)\..*)$";

    private static readonly List<string> Layers =
    [
        .. ProjectRow().Matches(File.ReadAllText(Path.Combine(Needs.Checkout, "docs", "architecture.md")))
            .Select(row => row.Groups[1].Value),
    ];

    [Fact]
    public void The_table_lists_every_project_once() => Assert.Equal(Sources.Projects.Order(), Layers.Order());

    [Fact]
    public void A_project_uses_only_those_above_it() => Violations.AssertNone(
        from project in Layers
        from used in ReferencesOf(project)
        where !Layers.TakeWhile(above => above != project).Contains(used)
        select $"{project} uses {used}");

    [Fact]
    public void The_client_has_the_contracts_without_the_grains()
    {
        Assert.Contains("Contracts", ReferencesOf("Client"));
        Assert.DoesNotContain("Grains", ReferencesOf("Client"));
    }

    [Theory]
    [InlineData("Engine", InputAndOutput, "Formats")]
    [InlineData("Engine", @"^Orleans\.", "Client")]
    [InlineData("Reports", InputAndOutput, "Formats")]
    [InlineData("Workflows", @"^System\.(Console$|CommandLine\.)", "Cli")]
    public void A_project_leaves_some_types_to_another(string project, string types, string other)
    {
        Assert.Empty(UsesOf(types, project));
        Assert.NotEmpty(UsesOf(types, other));
    }

    private static IEnumerable<string> ReferencesOf(string project) =>
        XDocument.Load(Path.Combine(Needs.Checkout, "src", project, $"{project}.csproj"))
            .Descendants("ProjectReference")
            .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value))
            .SelectMany(used => ReferencesOf(used).Append(used));

    private static IEnumerable<string> UsesOf(string types, string project) =>
        ArchRuleDefinition.Types().Should().NotDependOnAnyTypesThat().HaveFullNameMatching(types)
            .Evaluate(new ArchLoader().LoadAssembly(Assembly.Load(Sources.AssemblyOf(project))).Build())
            .Where(result => !result.Passed)
            .Select(result => result.Description);

    [GeneratedRegex(@"^\| `src/(\w+)` \|", RegexOptions.Multiline)]
    private static partial Regex ProjectRow();
}
