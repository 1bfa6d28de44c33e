using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GridCV.Architecture.Tests;

/// <summary>The rules of docs/contributing.md that neither the analyzers nor the formatter can check.</summary>
public sealed partial class StyleTests
{
    private const int MaxColumns = 120;

    [Fact]
    public void No_line_is_too_long() => Violations.AssertNone(
        from tree in Sources.All
        from line in tree.GetText().Lines
        where line.Span.Length > MaxColumns
        select $"{tree.FilePath}:{line.LineNumber + 1} has {line.Span.Length} columns");

    [Fact]
    public void No_library_spells_a_flag() => Violations.AssertNone(
        Sources.Projects.Where(project => project != "Cli").SelectMany(Sources.Of).SelectMany(Flags));

    [Theory]
    [InlineData("""Fail("Raise --folds.");""", 1)]
    [InlineData("""Fail($"--p1 and --p2 exceed {rows}.");""", 2)]
    [InlineData("""Draw(--rows, "var(--blue)");""", 0)]
    public void Flags_are_found_in_text_alone(string code, int flags) =>
        Assert.Equal(flags, Flags(Sources.Parse("Example.cs", code)).Count());

    [Fact]
    public void A_statement_makes_one_assignment() => Violations.AssertNone(Sources.All.SelectMany(TupleAssignments));

    [Theory]
    [InlineData("var (a, b) = (x, y);", 1)]
    [InlineData("(a, b) = (x, a);", 1)]
    [InlineData("(a, b) = (b, a);", 0)]
    [InlineData("var (a, b) = Pair();", 0)]
    public void A_swap_or_a_deconstruction_counts_as_one_assignment(string code, int violations) =>
        Assert.Equal(violations, TupleAssignments(Sources.Parse("Example.cs", code)).Count());

    private static IEnumerable<string> Flags(SyntaxTree tree) =>
        from token in tree.GetRoot().DescendantTokens()
        from flag in Flag().Matches(token.Text)
        select $"{Sources.PlaceOf(token.Parent!)} spells {flag.Value}. Use an OptionKey.";

    private static IEnumerable<string> TupleAssignments(SyntaxTree tree) =>
        from assignment in tree.GetRoot().DescendantNodes().OfType<AssignmentExpressionSyntax>()
        where assignment.IsKind(SyntaxKind.SimpleAssignmentExpression)
            && assignment
                is { Left: TupleExpressionSyntax or DeclarationExpressionSyntax, Right: TupleExpressionSyntax }
            && !Items(assignment.Left).SequenceEqual(Items(assignment.Right))
        select $"{Sources.PlaceOf(assignment)} makes several assignments";

    private static IEnumerable<string> Items(SyntaxNode tuple) =>
        tuple.ChildNodes().Select(item => item.ToString()).Order(StringComparer.Ordinal);

    [GeneratedRegex(@"(?<![\w-]|var\()--[a-z][a-z0-9-]*")]
    private static partial Regex Flag();
}
