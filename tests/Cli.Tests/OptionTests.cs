using GridCV.Cli.Commands;
using GridCV.Cli.Parsing;
using GridCV.Engine.Jobs;
using GridCV.Formats.Output;
using GridCV.Workflows.Options;

namespace GridCV.Cli.Tests;

public sealed class OptionTests : IDisposable
{
    private const string Everything =
        "--p1 2-3,8 --p2 1 --p3 4,2 --alpha-steps 5 --alphas 1,0.25 --refine-rounds 1 --distribution "
        + "weibull,log-logistic --folds 3 --repeats 2 --score-at 0.5,1 --metric log-likelihood --rule one-se --seed -7 "
        + "--degree 2 --relative --no-standardize --keep-constant --no-screen --exact --start random --tolerance 1e-6 "
        + "--max-iterations 9 --heads forest,landmark --blend 3 --no-whiten";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Every_option_reaches_the_engine()
    {
        var expected = new SweepOptions
        {
            P1 = [2, 3, 8],
            P2 = [1],
            P3 = [2, 4],
            AlphaSteps = 5,
            Alphas = [0.25, 1],
            RefineRounds = 1,
            Distributions = [LifeLaw.Loglogistic, LifeLaw.Weibull],
            Folds = 3,
            Repeats = 2,
            ScoreAt = [0.5, 1],
            Metric = Metric.LogLikelihood,
            Rule = SelectionRule.OneSe,
            Heads = [HeadKind.Landmark, HeadKind.Forest],
            Blend = 3,
            Fit = new()
            {
                Seed = -7,
                Degree = 2,
                Relative = true,
                Standardize = false,
                DropConstant = false,
                Screen = false,
                Whiten = false,
                Exact = true,
                Start = StartKind.Random,
                Tolerance = 1e-6,
                MaxIterations = 9,
            },
        };
        AssertSame(expected, Read(Everything));
        AssertSame(
            new() { Fve = 0.97, Fit = new() { Protocol = Protocol.Paper } }, Read("--fve 0.97 --protocol paper"));
        AssertSame(new(), Read(""));
    }

    [Theory]
    [InlineData(Everything)]
    [InlineData("--fve 0.97 --protocol paper")]
    public void The_options_in_a_result_can_be_given_back_as_a_config(string words)
    {
        var options = Read(words);
        AssertSame(options, Read("", JsonOutput.Text(SweepOptionTable.All.ToJson(options))));
    }

    [Fact]
    public void The_command_line_overrides_the_config() => AssertSame(
        new() { Folds = 4, AlphaSteps = 2, P1 = [1, 2] },
        Read(
            "--folds 4 --exact false",
            """{ "folds": 3, /* a comment */ "--alpha-steps": 2, "p1": "1-2", "exact": true, }"""));

    [Fact]
    public void A_config_can_hold_arguments_and_required_options()
    {
        File.WriteAllText(_folder["config.json"], """{ "data": "x.npy", "lives": "y.csv", "registry": "my models" }""");
        var parsed = CommandRunner.Parse(["retrain", "--config", _folder["config.json"]]);
        Assert.Equal("my models", parsed.GetValue<string>("--registry"));
        Assert.Equal("x.npy", parsed.GetResult(parsed.CommandResult.Command.Arguments[0])!.Tokens[0].Value);
    }

    [Theory]
    [InlineData("""{ "fold": 3 }""", "has no option \"fold\". Did you mean folds?")]
    [InlineData("""{ "config": "config.json" }""", "has no option \"config\"")]
    [InlineData("""{ "folds": "many" }""", "--folds needs a whole number")]
    [InlineData("""{ "folds": 1 }""", "--folds must be at least 2")]
    [InlineData("""{ "folds": { "k": 3 } }""", "\"folds\" must be text")]
    [InlineData("""{ "folds": true }""", "\"folds\" must be text")]
    [InlineData("""{ "relative": "yes" }""", "must be true or false")]
    [InlineData("""{ "alpha-steps": 2, "alphaSteps": 3 }""", "given twice")]
    [InlineData("[1]", "must hold a JSON object")]
    [InlineData("{\n\"folds\" 3 }", "not valid JSON: see line 2")]
    public void A_faulty_config_is_explained(string config, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read("", config)).Message);

    [Fact]
    public void Options_from_a_remote_caller_are_read_as_a_config_is_but_cannot_name_a_path()
    {
        var json = new OptionJson("options", "sweep", new SweepCommand().Definitions);
        var values = new OptionValues(json.Read("""{ "alphaSteps": 2, "p1": "1-2", "relative": true }"""));
        AssertSame(
            new() { AlphaSteps = 2, P1 = [1, 2], Fit = new() { Relative = true } }, SweepOptionTable.All.Read(values));
        Assert.All(["data", "lives", "out", "cluster", "tls"], key => Assert.Contains(
            "not allowed", Assert.Throws<InputException>(() => json.Read($$"""{ "{{key}}": "x" }""")).Message));
    }

    private static void AssertSame(SweepOptions expected, SweepOptions actual) =>
        Assert.Equal(new Job(expected).ToJson(), new Job(actual).ToJson());

    private SweepOptions Read(string words, string config = "{}")
    {
        File.WriteAllText(_folder["config.json"], config);
        var parsed = CommandRunner.Parse([
            "sweep", "x.npy", "--lives", "y.csv", "--config", _folder["config.json"],
            .. words.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        return SweepOptionTable.Read(((Subcommand)parsed.CommandResult.Command).ValuesIn(parsed), notify: _ => { });
    }
}
