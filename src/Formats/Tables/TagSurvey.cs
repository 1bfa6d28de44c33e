using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Tables;

/// <summary>What the rows of tag-and-value tables show about their tags. It reads only as far as it must.</summary>
internal sealed class TagSurvey
{
    private readonly Dictionary<string, string> _firstTagOf = [];
    private readonly Dictionary<string, string> _firstMachineOf = [];
    private readonly Dictionary<string, string> _firstMachineOfSensor = [];
    private bool _hasOwnName;
    private bool _isNameShared;
    private bool _isTagShared;
    private bool _isSensorShared;

    public TagSurvey(IEnumerable<Table> tables, ReadContext context)
    {
        foreach (var table in tables.TakeWhile(_ => !IsSettled))
        {
            table.File.TranslateErrors(() =>
            {
                using var rows = new TableRows(table, context);
                while (!IsSettled && rows.Next())
                {
                    Add(rows.Asset, rows.Tag);
                }
            });
        }

        // A model says which form its channels have. Without one, a single machine is no evidence.
        TagsHoldMachine = _hasOwnName && !_isNameShared && (context.Training?.Channels is { } channels
            ? !_firstMachineOf.Any(tag => channels.Contains(tag.Key) && Sensor(tag.Key, tag.Value) != tag.Key)
            : _firstTagOf.Count > 1);
    }

    public bool HasMachineWithTwoTags { get; private set; }

    /// <summary>True when tags such as p1.temp repeat the name of the row's machine, which is then left out.</summary>
    public bool TagsHoldMachine { get; }

    private bool IsSettled => HasMachineWithTwoTags && _isTagShared && (!_hasOwnName || _isNameShared);

    /// <summary>A tag without the machine's name, if that stands in it as a whole word.</summary>
    public static string Sensor(string tag, string machine)
    {
        for (var at = 0; at + machine.Length <= tag.Length; at++)
        {
            var end = at + machine.Length;
            if (tag.AsSpan(at).StartsWith(machine, StringComparison.OrdinalIgnoreCase)
                && (at == 0 || !char.IsLetterOrDigit(tag[at - 1]))
                && (end == tag.Length || !char.IsLetterOrDigit(tag[end])))
            {
                var rest = end < tag.Length ? tag[..at] + tag[(end + 1)..] : tag[..Math.Max(0, at - 1)];
                return rest.Any(char.IsLetter) ? rest.Trim() : tag;
            }
        }

        return tag;
    }

    /// <summary>Each machine would have channels of its own, from which nothing can be learnt about another.</summary>
    public void RefuseUnshared(Table first, ReadContext context)
    {
        if (_firstTagOf.Count > 2 && !(TagsHoldMachine ? _isSensorShared : _isTagShared) && context.Training is null)
        {
            throw first.File.Fault(
                $"has no tag that two machines share: {Words.Some(_firstMachineOf.Keys.Order(NaturalOrder.Instance))}. "
                + $"Give the same sensor one name on every machine, or name its column with {ReadKeys.TagColumn}.");
        }
    }

    private void Add(string machine, string tag)
    {
        HasMachineWithTwoTags |= !_firstTagOf.TryAdd(machine, tag) && _firstTagOf[machine] != tag;
        if (_firstMachineOf.TryAdd(tag, machine))
        {
            var sensor = Sensor(tag, machine);
            _hasOwnName |= sensor != tag;
            _firstMachineOfSensor.TryAdd(sensor, machine);
            _isSensorShared |= _firstMachineOfSensor[sensor] != machine;
        }
        else if (_firstMachineOf[tag] is var first && first != machine)
        {
            // The 1 of vib_1 is no machine's name if the machine 2 has that tag too.
            _isTagShared = true;
            _isSensorShared = true;
            _isNameShared |= Sensor(tag, first) != tag || Sensor(tag, machine) != tag;
        }
    }
}
