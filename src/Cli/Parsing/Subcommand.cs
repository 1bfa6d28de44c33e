using System.CommandLine;
using System.CommandLine.Parsing;
using GridCV.Engine;
using GridCV.Workflows.Options;

namespace GridCV.Cli.Parsing;

/// <summary>
/// A command of <c>gridcv</c>. It turns option definitions into flags, and the parsed flags into values.
/// </summary>
internal abstract class Subcommand(string name, string description, params string[] examples)
    : Command(name, description)
{
    private readonly Dictionary<OptionKey, Symbol> _symbols = [];
    private readonly List<OptionDefinition> _definitions = [];

    /// <summary>Whole command lines, beginning with <c>gridcv</c>. The help ends with them.</summary>
    public IReadOnlyList<string> Examples => examples;

    /// <summary>The command's options and arguments, in the order in which they were added.</summary>
    public IReadOnlyList<OptionDefinition> Definitions => _definitions;

    /// <summary>The flag or argument that stands for an option.</summary>
    public Symbol SymbolOf(OptionDefinition option) => _symbols[option.Key];

    public OptionValues ValuesIn(ParseResult parsed)
    {
        var given = new List<GivenOption>();
        foreach (var definition in _definitions)
        {
            if (TextIn(parsed, SymbolOf(definition)) is { } text)
            {
                given.Add(new GivenOption(definition, text));
            }
        }

        return new OptionValues(given);
    }

    /// <summary>The text that was typed for a flag or an argument, or null when it was left out.</summary>
    public static string? TextIn(ParseResult parsed, Symbol symbol) => parsed.GetResult(symbol) switch
    {
        null or OptionResult { Implicit: true } or ArgumentResult { Tokens.Count: 0 } => null,
        OptionResult { Option.Arity.MaximumNumberOfValues: > 1, Tokens: var all } =>
            string.Join(OptionDefinition.Separator, all.Select(token => token.Value)),
        { Tokens: [.., var last] } => last.Value,
        _ => symbol is Option<bool> ? bool.TrueString : "",
    };

    protected void AddOptions(params IEnumerable<OptionDefinition> options)
    {
        foreach (var option in options)
        {
            AddOption(option, required: false);
        }
    }

    protected void AddOption(OptionDefinition option, bool required)
    {
        var name = OptionKey.Spell(option.Key.ToString());
        Option flag = option.Form == OptionForm.Switch ? new Option<bool>(name) : ValueFlag(name, option);
        flag.Required = required;
        flag.Description = option.ShownDefault is { } shown
            ? $"{option.Description} [default: {shown}]"
            : option.Description;
        Add(flag);
        Register(option, flag);
    }

    /// <summary>Adds an option that is given by its position. Its value's name is its name in the help.</summary>
    protected void AddArgument(OptionDefinition<string> option, bool required = true)
    {
        var argument = new Argument<string>(option.ValueName!)
        {
            Description = option.Description,
            Arity = required ? ArgumentArity.ExactlyOne : ArgumentArity.ZeroOrOne,
        };
        Add(argument);
        Register(option, argument);
    }

    /// <summary>
    /// Sets what the command does, once any plugins are loaded. The first Ctrl-C cancels the token, and the second ends
    /// the process.
    /// </summary>
    protected void SetHandler(Func<OptionValues, CancellationToken, Task> handler) =>
        SetAction((parsed, cancellationToken) =>
        {
            var values = ValuesIn(parsed);
            Plugins.Load(values);
            return handler(values, cancellationToken);
        });

    private static Option<string> ValueFlag(string name, OptionDefinition option) => new(name)
    {
        HelpName = option.ValueName,
        Arity = option.IsRepeatable ? ArgumentArity.OneOrMore
            : option.Form == OptionForm.OptionalValue ? ArgumentArity.ZeroOrOne
            : ArgumentArity.ExactlyOne,
        CustomParser = result =>
        {
            var text = string.Join(OptionDefinition.Separator, result.Tokens.Select(token => token.Value));
            if (option.FaultIn(text) is { } fault)
            {
                result.AddError(fault);
            }

            return text;
        },
    };

    private void Register(OptionDefinition option, Symbol symbol)
    {
        _definitions.Add(option);
        _symbols.Add(option.Key, symbol);
    }
}
