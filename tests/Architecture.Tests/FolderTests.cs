using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GridCV.Architecture.Tests;

/// <summary>A project's folders are layers. Its root counts as one of them.</summary>
public sealed class FolderTests
{
    public static TheoryData<string> Projects => [.. Sources.Projects];

    [Theory]
    [MemberData(nameof(Projects))]
    public void No_cycle_runs_through_the_folders(string project) =>
        Violations.AssertNone(new FolderGraph(Sources.AssemblyOf(project), [.. Sources.Of(project)]).FindCycle());

    [Theory]
    [InlineData("High Field;", "High")]
    [InlineData("int Inlined = High.Constant;", "High")]
    [InlineData("Func<int> Later = () => 1.Doubled();", "Doubled")]
    public void A_cycle_of_three_folders_in_one_namespace_is_found(string member, string name) => Assert.Equal(
        [
            $"Low/Low.cs:1 uses {name} from High",
            "High/High.cs:1 uses Middle from Middle",
            "Middle/Middle.cs:1 uses Low from Low",
        ],
        ThreeFolders(member).FindCycle());

    [Fact]
    public void A_member_with_the_name_of_a_higher_type_makes_no_cycle() =>
        Assert.Empty(ThreeFolders("int High; int Get() => High;").FindCycle());

    [Fact]
    public void A_use_of_the_engines_top_from_its_bottom_is_found()
    {
        var upwards = Sources.Parse("src/Engine/Numerics/Up.cs", "namespace GridCV.Engine; class Up { Model Top; }");
        Assert.Contains(
            new FolderGraph("GridCV.Engine", [upwards, .. Sources.Of("Engine")]).FindCycle(),
            use => use.StartsWith("src/Engine/Numerics/Up.cs:1 uses Model", StringComparison.Ordinal));
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void An_internal_type_has_its_folders_namespace_and_a_public_one_its_projects(string project) =>
        Violations.AssertNone(
            from tree in Sources.Of(project)
            from declaration in tree.GetRoot().DescendantNodes().OfType<BaseNamespaceDeclarationSyntax>()
            from type in declaration.Members
            let folder = Sources.FolderOf(tree)["src/".Length..].Replace('/', '.')
            let expected = $"GridCV.{(type.Modifiers.Any(SyntaxKind.PublicKeyword) ? project : folder)}"
            where declaration.Name.ToString() != expected
            select $"{Sources.PlaceOf(type)} belongs in the namespace {expected}");

    private static FolderGraph ThreeFolders(string memberOfLow) => new(
        "Example",
        [
            Sources.Parse("Low/Low.cs", $"public class Low {{ {memberOfLow} }}"),
            Sources.Parse("Middle/Middle.cs", "public class Middle : Low;"),
            Sources.Parse("High/High.cs", "public class High : Middle { public const int Constant = 1; }"),
            Sources.Parse(
                "High/Numbers.cs", "static class Numbers { public static int Doubled(this int x) => 2 * x; }"),
        ]);
}
