using GridCV.Engine;
using GridCV.Engine.Options;
using GridCV.Engine.Selection;

namespace GridCV.Workflows.Options;

/// <summary>
/// The options that name heads. A plugin may add heads, so their names are checked once it is loaded.
/// </summary>
internal static class HeadOptions
{
    private static readonly HeadKind[] BuiltIn = [HeadKind.Landmark, HeadKind.Network, HeadKind.Forest];

    public static OptionDefinition<string[]> Heads { get; } = Define.Value(
        "heads",
        "LIST",
        "Under live, the kinds of forecast that may join the blend (landmark, network, forest, or a plugin's)",
        "any of landmark, network, forest and the heads of a plugin",
        ParseNames,
        "all");

    public static OptionDefinition<Tuning[]> Tune { get; } = Define.Repeated(Define.Value(
        "tune",
        "HEAD.SETTING=LIST",
        "Under live, the values to try for a head's setting, such as network.noise=0.1,0.3",
        "a head, a setting and numbers, such as network.noise=0.1,0.3",
        ParseTuning));

    public static SweepOptions WithHeads(SweepOptions options, string[] names)
    {
        var own = Array.FindAll(BuiltIn, kind => names.Contains(HeadNames.Of(kind)));
        return options with
        {
            Heads = own.Length == BuiltIn.Length ? null : own,
            CustomHeads = [.. names.Except(own.Select(HeadNames.Of)).Order(StringComparer.Ordinal)],
        };
    }

    /// <summary>The heads by name, or null when they are those that GridCV has.</summary>
    public static IEnumerable<string>? NamesIn(SweepOptions options) => options is { Heads: null, CustomHeads: [] }
        ? null
        : (options.Heads ?? BuiltIn).Select(HeadNames.Of).Concat(options.CustomHeads);

    /// <summary>Checks the heads and their tuned settings before any data is read.</summary>
    public static void Check(SweepOptions options)
    {
        var known = string.Join(", ", BuiltIn.Select(HeadNames.Of).Concat(HeadRegistry.Added));
        InputException.ThrowIfAny(options.CustomHeads.Except(HeadRegistry.Added).Select(name =>
            $"{SweepKey.Heads} needs any of {known}, "
            + $"but it has '{name}'. For a head of your own, give its assembly with {SweepKey.Plugin}."));
        _ = options.Fit.Rules.UsesWholeStreams ? null : SearchSpace.Of(options);
    }

    private static string[] ParseNames(string text) => [.. Define.Items(text.ToLowerInvariant()).Distinct()];

    private static Tuning ParseTuning(string text) =>
        text.Split('=') is [var name, var values] && name.Trim().Split('.') is [var head, var setting]
            ? new(head.ToLowerInvariant(), setting,
                [.. Define.Items(values).Select(Define.ParseNumber<double>).Distinct()])
            : throw new FormatException();
}
