using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using GridCV.Engine.Heads;
using GridCV.Engine.Options;

namespace GridCV.Engine;

/// <summary>
/// The heads that this process can fit and load, by name. A model file names its heads and holds their data, but never
/// any code.
/// </summary>
public static partial class HeadRegistry
{
    private static readonly ConcurrentDictionary<string, IHead> ByName = new()
    {
        [NetworkHead.Instance.Name] = NetworkHead.Instance,
        [ForestHead.Instance.Name] = ForestHead.Instance,
    };

    /// <summary>The names of the heads that were added, in alphabetical order.</summary>
    public static IReadOnlyList<string> Added =>
        [.. ByName.Keys.Where(name => HeadNames.KindOf(name) == HeadKind.Custom).Order(StringComparer.Ordinal)];

    /// <summary>Makes a head known. Adding another of the same type again changes nothing.</summary>
    /// <exception cref="InputException">Its name is taken or not valid, or its search space is not valid.</exception>
    public static void Add(IHead head)
    {
        ArgumentNullException.ThrowIfNull(head);
        InputException.ThrowIfAny(FaultsOf(head).Select(fault => $"The head {head.GetType()} {fault}"));
        if (ByName.GetOrAdd(head.Name, head).GetType() is var known && known != head.GetType())
        {
            throw new InputException($"The heads {known} and {head.GetType()} are both named {head.Name}. Rename one.");
        }
    }

    internal static IHead? Find(string name) => ByName.GetValueOrDefault(name);

    /// <exception cref="InputException">No such head was added.</exception>
    internal static IHead Get(string name) => Find(name) ?? throw new InputException(
        $"The head {name} is not part of GridCV, and its assembly was not given. Give it to this command and to every "
        + $"silo with {SweepKey.Plugin}, or in a program call HeadRegistry.Add.");

    private static IEnumerable<string> FaultsOf(IHead head)
    {
        if (!HeadName().IsMatch(head.Name ?? "") || HeadNames.KindOf(head.Name!) != HeadKind.Custom)
        {
            yield return $"is named '{head.Name}'. Use lower-case letters, digits and hyphens, in a name that none of "
                + "GridCV's heads has.";
        }

        foreach (var settings in (head.SearchSpace ?? []).GroupBy(setting => setting.Name))
        {
            if (settings.ToList() is not [{ Values.Count: > 0 } setting] || !SettingName().IsMatch(setting.Name)
                || !setting.Values.All(setting.Allows))
            {
                yield return $"has a setting '{settings.Key}' that is not valid. Each needs a name of its own, of "
                    + "letters and digits, and at least one value within its limits.";
            }
        }
    }

    [GeneratedRegex(@"^[a-z][a-z0-9-]{0,39}\z")]
    private static partial Regex HeadName();

    [GeneratedRegex(@"^[A-Za-z][A-Za-z0-9]{0,39}\z")]
    private static partial Regex SettingName();
}
