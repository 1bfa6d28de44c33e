using GridCV.Engine;
using GridCV.Engine.Options;
using static GridCV.Workflows.Options.Define;

namespace GridCV.Workflows.Options;

/// <summary>The options that say which candidates a sweep tries, and how it fits, scores and chooses them.</summary>
internal static class SweepOptionTable
{
    private static readonly SweepOptions Default = new();
    private static readonly View[] AllViews = [View.Plain, View.Whitened, View.Sorted];

    /// <summary>The rows are in the order of <c>options</c> in the result files. Add new ones at the end.</summary>
    public static OptionTable<SweepOptions> All { get; } = new()
    {
        {
            Integers("p1", "Ranks for the rows, or the channels of a table", "1-4"),
            (o, ranks) => o with { P1 = ranks },
            o => o.Fve is null ? o.P1 : null
        },
        {
            Integers("p2", "Ranks for the columns", "1-4"),
            (o, ranks) => o with { P2 = ranks },
            o => o.Fve is null ? o.P2 : null
        },
        {
            Integers("p3", "Ranks for time", "1-4"),
            (o, ranks) => o with { P3 = ranks },
            o => o.Fve is null ? o.P3 : null
        },
        {
            Number("fve", "FRACTION", "Choose the ranks that explain this fraction of the variance, instead of a grid"),
            (o, fraction) => o with { Fve = fraction },
            o => o.Fve
        },
        {
            Integer("alpha-steps", "L", "Try alpha = 0, 1/L, ..., 1, and refine in as many steps", Default.AlphaSteps),
            (o, steps) => o with { AlphaSteps = steps },
            o => o.AlphaSteps
        },
        {
            Numbers("alphas", "The first round's alphas: 1 ignores the lives, 0 follows them most"),
            (o, alphas) => o with { Alphas = alphas.Order().ToArray() },
            o => o.Alphas
        },
        {
            Integer("refine-rounds", "N", "Further rounds at most, while alpha 0 or 1 wins", Default.RefineRounds),
            (o, rounds) => o with { RefineRounds = rounds },
            o => o.RefineRounds
        },
        {
            Choices("distribution", "The laws of life to try", Default.Distributions),
            (o, laws) => o with { Distributions = laws },
            o => o.Distributions
        },
        {
            Integer("folds", "K", "Folds; a group never spans two", Default.Folds),
            (o, folds) => o with { Folds = folds },
            o => o.Folds
        },
        {
            Integer("repeats", "N", "Times to deal the assets into folds", Default.Repeats),
            (o, repeats) => o with { Repeats = repeats },
            o => o.Repeats
        },
        {
            Integer("seed", "N", "Seeds the folds and the random start", Default.Fit.Seed),
            (o, seed) => o with { Fit = o.Fit with { Seed = seed } },
            o => o.Fit.Seed
        },
        {
            Choice<Protocol>(
                "protocol",
                "Predict for assets in service, or from whole streams as the paper does",
                Default.Fit.Protocol),
            (o, protocol) => o with { Fit = o.Fit with { Protocol = protocol } },
            o => o.Fit.Protocol
        },
        {
            Numbers(
                "score-at",
                "Under live, the fractions of their length at which held-out streams are cut",
                Default.ScoreAt),
            (o, fractions) => o with { ScoreAt = fractions.Order().ToArray() },
            o => o.Fit.Protocol == Protocol.Live ? o.ScoreAt : null
        },
        {
            Choice<Metric>("metric", "The score; its default follows the protocol and any censoring"),
            (o, metric) => o with { Metric = metric },
            o => o.Metric
        },
        {
            Choice<SelectionRule>(
                "rule", "The winner is the best, or the simplest within one standard error of it", Default.Rule),
            (o, rule) => o with { Rule = rule },
            o => o.Rule
        },
        {
            Switch("race", "Drop the candidates that fall behind in their first folds"),
            (o, on) => o with { Race = on },
            o => o.Race
        },
        {
            Integer("degree", "N", "The highest power of each feature", Default.Fit.Degree),
            (o, degree) => o with { Fit = o.Fit with { Degree = degree } },
            o => o.Fit.Degree
        },
        {
            Switch("relative", "Subtract each asset's starting state"),
            (o, on) => o with { Fit = o.Fit with { Relative = on } },
            o => o.Fit.Relative
        },
        {
            Switch("no-standardize", "Leave a table's channels in their own units"),
            (o, on) => o with { Fit = o.Fit with { Standardize = !on } },
            o => !o.Fit.Standardize
        },
        {
            Switch("keep-constant", "Keep a table's channels that never change"),
            (o, on) => o with { Fit = o.Fit with { DropConstant = !on } },
            o => !o.Fit.DropConstant
        },
        {
            Switch("no-screen", "Keep frames that look like instrument glitches"),
            (o, on) => o with { Fit = o.Fit with { Screen = !on } },
            o => !o.Fit.Screen
        },
        {
            Switch("exact", "Use no approximate speed-ups"),
            (o, on) => o with { Fit = o.Fit with { Exact = on } },
            o => o.Fit.Exact
        },
        {
            Choice<StartKind>("start", "Where each fit begins", Default.Fit.Start),
            (o, start) => o with { Fit = o.Fit with { Start = start } },
            o => o.Fit.Start
        },
        {
            Number("tolerance", "FRACTION", "A fit ends when an iteration gains less than this", Default.Fit.Tolerance),
            (o, tolerance) => o with { Fit = o.Fit with { Tolerance = tolerance } },
            o => o.Fit.Tolerance
        },
        {
            Integer("max-iterations", "N", "A fit ends after this many iterations at most", Default.Fit.MaxIterations),
            (o, iterations) => o with { Fit = o.Fit with { MaxIterations = iterations } },
            o => o.Fit.MaxIterations
        },
        {
            HeadOptions.Heads,
            HeadOptions.WithHeads,
            o => o.Fit.Protocol == Protocol.Live ? HeadOptions.NamesIn(o) : null
        },
        {
            Integer("blend", "N", "Under live, the most members in the blend"),
            (o, members) => o with { Blend = members },
            o => o.Fit.Protocol == Protocol.Live ? o.Blend : null
        },
        {
            Switch("no-whiten", "Only standardise a table's channels, and do not whiten them by their noise"),
            (o, on) => o with { Fit = o.Fit with { Whiten = !on } },
            o => !o.Fit.Whiten
        },
        {
            HeadOptions.Tune,
            (o, tunings) => o with { Tune = tunings },
            o => o.Fit.Protocol == Protocol.Live && o.Tune.Count > 0 ? o.Tune : null
        },
        {
            Choices("views", "Under live, the views of an image to try", AllViews, AllViews),
            (o, views) => o with { Views = views },
            o => o.Fit.Protocol == Protocol.Live ? o.Views : null
        },
        {
            Switch("keep-channels", "Keep a table's channels that seem unrelated to failure"),
            (o, on) => o with { KeepChannels = on },
            o => o.KeepChannels
        },
    };

    /// <summary>The options, checked as far as they can be without the data.</summary>
    /// <param name="values">What the user gave.</param>
    /// <param name="notify">Is told of each option that was given, but that another makes pointless.</param>
    public static SweepOptions Read(OptionValues values, Action<string> notify)
    {
        var options = All.Read(values);
        options = values.Has(WorkflowKeys.Heads) || options.Fit.Protocol == Protocol.Paper
            ? options
            : options with { CustomHeads = HeadRegistry.Added };
        options.Validate();
        HeadOptions.Check(options);

        OptionKey[] ranks = [WorkflowKeys.P1, WorkflowKeys.P2, WorkflowKeys.P3];
        if (options.Fve is not null && ranks.Any(values.Has))
        {
            notify(OptionKey.Spell(
                $"{WorkflowKeys.Fve} chooses the ranks, so {ranks[0]}, {ranks[1]} and {ranks[2]} are not used."));
        }

        var cutsStreams = values.Has(WorkflowKeys.ScoreAt) && options.ScoreAt is not [1];
        if (options.Fit.Protocol == Protocol.Paper && cutsStreams)
        {
            notify(OptionKey.Spell(
                $"{WorkflowKeys.Protocol} paper scores whole streams, so {WorkflowKeys.ScoreAt} is not used."));
        }

        if (options.Fit.Protocol == Protocol.Paper
            && (values.Has(WorkflowKeys.Heads) || values.Has(WorkflowKeys.Blend)))
        {
            notify(OptionKey.Spell($"{WorkflowKeys.Protocol} paper fits one regression, so {WorkflowKeys.Heads} and "
                + $"{WorkflowKeys.Blend} are not used."));
        }

        OptionKey[] ofLive = [SweepKey.Tune, SweepKey.Views];
        foreach (var key in ofLive.Where(key => options.Fit.Protocol == Protocol.Paper && values.Has(key)))
        {
            notify(OptionKey.Spell($"{WorkflowKeys.Protocol} paper fits one regression, so {key} is not used."));
        }

        return options;
    }
}
