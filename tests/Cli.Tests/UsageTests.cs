using System.Text.RegularExpressions;
using GridCV.Cli.Parsing;

namespace GridCV.Cli.Tests;

public sealed class UsageTests : IDisposable
{
    private const string Sweep = "sweep x.npy --lives y.csv --out run";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Every_command_has_examples_that_parse()
    {
        Assert.All(Program.Commands().Subcommands, command =>
        {
            var examples = Assert.IsAssignableFrom<Subcommand>(command).Examples;
            Assert.NotEmpty(examples);
            Assert.All(examples, example =>
                Assert.Equal(command.Name, Parse(example[example.IndexOf("gridcv ", StringComparison.Ordinal)..])));
        });
    }

    [Fact]
    public void Every_command_and_option_is_in_the_manual()
    {
        var manual =
            string.Concat(Directory.GetFiles(Path.Combine(Needs.Checkout, "docs"), "*.md").Select(File.ReadAllText));
        var commands = Program.Commands().Subcommands;
        Assert.All(commands, command => Assert.Contains($"`{command.Name}", manual));
        var options = commands.SelectMany(command => command.Options).Select(option => option.Name).Distinct();
        Assert.Empty(options.Except(Regex.Matches(manual, @"--[\w-]+").Select(match => match.Value)));
    }

    [Theory]
    [InlineData("docs/commands.md")]
    [InlineData("docs/walkthrough.md")]
    [InlineData("docs/retraining.md")]
    public void The_commands_in_the_manual_parse(string page)
    {
        var text = File.ReadAllText(Path.Combine(Needs.Checkout, page)).Replace("\\\n", " ");
        var lines =
            Regex.Matches(text, "^gridcv [^#>\n]*", RegexOptions.Multiline).Select(match => match.Value).ToList();
        Assert.NotEmpty(lines);
        Assert.All(
            lines.Where(line => !line.Contains("--config")), line => Assert.Equal(line.Split(' ')[1], Parse(line)));
    }

    [Fact]
    public void Help_goes_to_standard_output_and_ends_with_an_example()
    {
        Assert.Matches(@"(?s)--folds.*default: 10.*Examples:\s+gridcv sweep ", _folder.Succeed("sweep --help").Output);
        Assert.Contains("gridcv demo", _folder.Succeed("").Output);
        Assert.Contains("gridcv models --registry", _folder.Succeed("help models").Output);
    }

    [Fact]
    public void A_usage_error_has_status_2() => _folder.Refuse("swep", "Did you mean sweep?");

    [Theory]
    [InlineData("sweep --fold 3 x.npy --lives y.csv --out run", "There is no option --fold. Did you mean --folds?")]
    [InlineData($"{Sweep} --folds many", "--folds needs a whole number, but it is 'many'")]
    [InlineData($"{Sweep} --folds 2.5", "--folds needs a whole number")]
    [InlineData($"{Sweep} --folds 99999999999", "--folds needs a whole number")]
    [InlineData($"{Sweep} --fve NaN", "--fve needs a number")]
    [InlineData($"{Sweep} --p1 4-1", "--p1 needs a range or a list")]
    [InlineData($"{Sweep} --p1 1-2000000000", "--p1 needs a range or a list")]
    [InlineData($"{Sweep} --alphas 0.1,,1", "--alphas needs numbers")]
    [InlineData($"{Sweep} --distribution gamma", "any of lognormal, normal, logistic, loglogistic, sev, weibull")]
    [InlineData($"{Sweep} --tune noise=1", "such as network.noise=0.1,0.3")]
    [InlineData($"{Sweep} --metric 1", "one of mean, median, rmse, log-likelihood")]
    [InlineData($"{Sweep} --folds", "--folds")]
    [InlineData($"{Sweep} --folds 3 --folds 4", "--folds")]
    [InlineData("predict", "MODEL is missing")]
    [InlineData("simulate", "--out")]
    public void A_malformed_command_line_is_explained(string commandLine, string message) =>
        Assert.Contains(
            message, Assert.Throws<InputException>(() => CommandRunner.Parse(commandLine.Split(' '))).Message);

    [Fact]
    public void Control_characters_never_reach_the_terminal()
    {
        var result = _folder.Run("predict \e]0;title\a\u202E x.npy");
        Assert.Equal(2, result.ExitCode);
        Assert.Contains("?]0;title??", result.Error);
    }

    private static string Parse(string commandLine)
    {
        var words =
            Regex.Matches(commandLine, "\"[^\"]*\"|'[^']*'|\\S+").Skip(1).Select(word => word.Value.Trim('"', '\''));
        return CommandRunner.Parse([.. words]).CommandResult.Command.Name;
    }
}
