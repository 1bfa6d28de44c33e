using GridCV.Engine;
using GridCV.Formats.Auditing;
using GridCV.Formats.Context;

namespace GridCV.Formats.Tests;

/// <summary>A column that was written after the outcome is found by what it does, and a real cause is not.</summary>
public sealed class LeakTests
{
    private static readonly Dictionary<string, Func<Machine, Random, object?>> Attributes = new()
    {
        ["leak: a cause of failure"] = (m, random) => m.Failed ? $"cause{random.Next(3)}" : null,
        ["leak: the cause of most failures"] = (m, random) => m.Failed && random.Next(4) > 0 ? "seal" : null,
        ["leak: a work order"] = (m, random) => m.Failed ? random.NextDouble() : null,
        ["leak: a state"] = (m, random) => $"{(m.Failed ? "scrapped" : "running")}{random.Next(2)}",
        ["leak: a cost"] = (m, random) => (m.Failed ? 900 : 0) + (100 * random.NextDouble()),
        ["leak: total hours"] = (m, random) => m.Seen * (20 + (4 * random.NextDouble())),
        ["leak: a curve of the life"] = (m, _) => 1 / Math.Sqrt(m.Seen),
        ["leak: a class of life"] = (m, _) => $"class{m.Seen / 12}",
        ["a weak type"] = (m, _) => m.IsWeak ? "A" : "B",
        ["a load that shortens life"] = (m, random) => Math.Exp(0.6 * random.NextDouble()) / m.Life,
        ["noise"] = (_, random) => random.NextDouble(),
        ["a site"] = (_, random) => $"site{random.Next(10)}",
    };

    private static readonly Dictionary<string, Func<Machine, int, Random, double>> Channels = new()
    {
        ["leak: weeks left"] = (m, age, _) => (m.Life - age) / 7,
        ["leak: a capped logarithm"] = (m, age, _) => Math.Log(1 + Math.Min(m.Life - age, 12)),
        ["leak: a noisy countdown"] = (m, age, random) => m.Life - age + (4 * random.NextDouble()),
        ["leak: a label"] = (m, age, _) => m.Life - age < 5 ? 1 : 0,
        ["a precise sensor"] = (m, age, random) => ((double)age / m.Life) + (0.03 * random.NextDouble()),
        ["a clock"] = (_, age, _) => 24 * age,
    };

    public static TheoryData<string> Kinds => [.. Attributes.Keys, .. Channels.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Only_a_leak_is_a_caution(string kind)
    {
        foreach (var seed in Enumerable.Range(0, 10))
        {
            var random = new Random(seed);
            List<Asset> assets = [.. Enumerable.Range(0, 80).Select(number => AssetOf(kind, number, random))];
            var fleet = new Fleet("", new(1, 1), assets, null, assets.Count) { Channels = ["x"] };
            var leaks = RecordAudit.Of(fleet).Cautions.Count(caution => caution.IsLeak);
            Assert.Equal((seed, kind.StartsWith("leak", StringComparison.Ordinal) ? 1 : 0), (seed, leaks));
        }
    }

    private static Asset AssetOf(string kind, int number, Random random)
    {
        var isWeak = number % 2 == 0;
        var life = (int)((isWeak ? 15 : 35) * Math.Exp(0.7 * random.NextDouble()));
        var machine = new Machine(life, Math.Min(life, random.Next(12, 80)), isWeak);
        int[] ages = [.. Enumerable.Range(1, machine.Seen)];
        var values = Array.ConvertAll(
            ages, age => Channels.GetValueOrDefault(kind)?.Invoke(machine, age, random) ?? random.NextDouble());
        return new Asset($"{number}", ages, values)
        {
            Life = machine.Seen,
            Failed = machine.Failed,
            Attributes = Attributes.GetValueOrDefault(kind)?.Invoke(machine, random) switch
            {
                double value => new() { ["a"] = AttributeValue.Of(value) },
                string word => new() { ["a"] = AttributeValue.Of(word) },
                _ => new Dictionary<string, AttributeValue>(),
            },
        };
    }

    private sealed record Machine(int Life, int Seen, bool IsWeak)
    {
        public bool Failed => Seen == Life;
    }
}
