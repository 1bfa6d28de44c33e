using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace GridCV.Architecture.Tests;

/// <summary>The docs' C# compiles against the public API, and their links lead somewhere.</summary>
public sealed partial class DocsTests
{
    /// <summary>What the docs' examples may use without declaring it.</summary>
    private const string Given = """
        global using GridCV.Client;
        global using GridCV.Engine;
        global using GridCV.Formats;
        global using Microsoft.Extensions.DependencyInjection;
        global using static Given;

        static class Given
        {
            public static Asset[] otherPumps, pumpsInService;
            public static Dataset history;
            public static Model model;
            public static IServiceCollection services;
            public static CancellationToken token;
        }
        """;

    private static readonly string[] Pages =
    [
        "README.md",
        .. Directory.EnumerateFiles(Path.Combine(Needs.Checkout, "docs"), "*.md")
            .Select(file => $"docs/{Path.GetFileName(file)}"),
    ];

    [Fact]
    public void Every_example_compiles()
    {
        Assert.Contains(Pages, page => Example().IsMatch(Read(page)));
        Violations.AssertNone(Pages.SelectMany(page => Errors(page, Read(page))));
    }

    [Theory]
    [InlineData("model.Foretell(history);")]
    [InlineData("_ = new OptionKey(\"folds\");")]
    public void An_example_with_a_missing_or_internal_name_fails_at_its_line(string code) => Assert.StartsWith(
        "page.md(4,", Errors("page.md", $"Text.\n\n```csharp\n{code}\n```\n").First(), StringComparison.Ordinal);

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading() => Violations.AssertNone(
        from page in Pages
        from link in Link().Matches(Read(page))
        let file = link.Groups["file"].Value
        let target = file == "" ? page : Path.Combine(Path.GetDirectoryName(page)!, file)
        let anchor = link.Groups["anchor"]
        where !Path.Exists(Path.Combine(Needs.Checkout, target))
            || (anchor.Success && !Anchors(Read(target)).Contains(anchor.Value))
        select $"{page} has the broken link {link.Value}");

    private static string Read(string page) => File.ReadAllText(Path.Combine(Needs.Checkout, page));

    /// <summary>Compiles each example as a program of its own, with the usings of the examples before it.</summary>
    private static IEnumerable<string> Errors(string page, string text)
    {
        foreach (Match example in Example().Matches(text))
        {
            var code = example.Groups[1];
            var before = text[..code.Index];
            var usings = string.Concat(Using().Matches(before).Select(line => line.Value));
            var source = $"{usings}#line {before.Count('\n') + 1} \"{page}\"\n{code.Value}";
            var compilation =
                Sources.Compile("Example", [Sources.Parse("Given.cs", Given), Sources.Parse(page, source)]);
            var program = compilation.WithOptions(compilation.Options.WithOutputKind(OutputKind.ConsoleApplication));
            foreach (var error in program.GetDiagnostics().Where(found => found.Severity == DiagnosticSeverity.Error))
            {
                yield return error.ToString();
            }
        }
    }

    private static IEnumerable<string> Anchors(string text) => Heading().Matches(text)
        .Select(heading => Punctuation().Replace(heading.Groups[1].Value, "").Replace(' ', '-').ToLowerInvariant());

    [GeneratedRegex(@"^```(?:csharp|cs|c#)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Example();

    [GeneratedRegex(@"^using [\w.]+;\n", RegexOptions.Multiline)]
    private static partial Regex Using();

    [GeneratedRegex(@"\]\((?<file>[^):#]*)(#(?<anchor>[^)]*))?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"^#+ (.*)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();
}
