using GridCV.Engine;

namespace GridCV.Formats.Tests;

/// <summary>Whatever is wrong with a plant's records, the lives are near the truth, warned of, or refused.</summary>
public sealed class SpoiltPlantTests(ITestOutputHelper output) : IDisposable
{
    private static readonly Dictionary<string, Action<SimulatedPlant>> Faults = new()
    {
        ["booked after the repair"] = plant =>
        {
            var late = Some(plant).ToHashSet();
            plant.Replacements.AddRange(late);
            plant.Failures = plant.Failures.ConvertAll(order => late.Contains(order) ? Later(order, plant) : order);
        },
        ["booked late"] = plant => plant.Failures = plant.Failures.ConvertAll(order => Later(order, plant)),
        ["entered twice"] = plant => plant.Failures.AddRange([.. Some(plant).Select(order => Later(order, plant))]),
        ["log begins late"] = plant => plant.Failures.RemoveAll(order => order.Day < 0.45 * plant.Days),
        ["log ends early"] = plant => plant.Failures.RemoveAll(order => order.Day > 0.6 * plant.Days),
        ["readings end early"] = plant => plant.Rows.RemoveAll(row => row.Day > 0.7 * plant.Days),
        ["cancelled orders"] = plant => plant.Failures.AddRange(
            [.. Some(plant).Select(order => order with { Day = order.Day - 15, Status = "CAN" })]),
        ["inspections"] = plant => plant.Failures.AddRange(
            [.. Some(plant).Select(order => order with { Day = order.Day - 20, Type = "INSP" })]),
        ["placeholders"] = plant => plant.Failures.AddRange(
            [new Order("p1", (new DateTime(1900, 1, 1) - new DateTime(2023, 1, 1)).Days), new Order("p2", 2_913_000)]),
        ["standstill"] = plant =>
        {
            var stopped = Some(plant)
                .SelectMany(order => new[] { (order.Machine, order.Day), (order.Machine, order.Day - 1) })
                .ToHashSet();
            foreach (var row in plant.Rows.Where(row => stopped.Contains((row.Machine, row.Day))))
            {
                new[] { 21 + plant.Random.NextDouble(), 0.02, 0.1 }.CopyTo(row.Values, 0);
            }
        },
    };

    private readonly Files _files = new();

    public static TheoryData<string> FaultNames => [.. Faults.Keys.Except(["readings end early"])];

    public void Dispose() => _files.Dispose();

    [Fact]
    public void At_most_two_in_a_hundred_clean_plants_are_warned_of()
    {
        var warnings = Enumerable.Range(0, 200).SelectMany(
            seed => new SimulatedPlant(seed).Read(_files).Cautions.Take(1).Select(text => $"{seed}: {text}")).ToList();
        output.WriteLine($"{warnings.Count} of 200");
        Assert.True(warnings.Count <= 4, string.Join('\n', warnings));
    }

    [Theory]
    [MemberData(nameof(FaultNames))]
    public void Each_fault_alone_is_warned_of_in_most_plants(string fault)
    {
        var warned = Enumerable.Range(0, 10).Count(seed =>
        {
            var plant = new SimulatedPlant(seed);
            Faults[fault](plant);
            return plant.Read(_files).Cautions.Count > 0;
        });
        output.WriteLine($"{warned} of 10");
        Assert.InRange(warned, 8, 10);
    }

    [Fact]
    public void Any_mix_of_faults_gives_lives_near_the_truth_or_a_warning_or_a_refusal() => Expect.Each(
        Enumerable.Range(1000, 150),
        seed => $"seed {seed}",
        seed =>
        {
            var plant = new SimulatedPlant(seed);
            var truth = FailureRate(plant.Read(_files).Dataset);
            var faults = Faults.Keys.OrderBy(_ => plant.Random.Next()).Take(plant.Random.Next(1, 4)).ToList();
            faults.ForEach(fault => Faults[fault](plant));

            ReadResult? read = null;
            if (Record.Exception(() => read = plant.Read(_files)) is { } refusal)
            {
                Assert.IsType<InputException>(refusal);
            }
            else if (read!.Cautions.Count == 0)
            {
                var ratio = FailureRate(read.Dataset) / truth;
                Assert.True(ratio is > 0.8 and < 1.2, $"{string.Join(", ", faults)}: {ratio:F2} times the failures.");
            }
        });

    [Fact]
    public void The_options_that_the_warnings_name_give_the_true_failures()
    {
        var plant = new SimulatedPlant(seed: 3);
        var from = (int)(0.45 * plant.Days) + 5;
        foreach (var fault in new[] { "log begins late", "entered twice", "cancelled orders", "inspections" })
        {
            Faults[fault](plant);
        }

        var read = plant.Read(_files, new ReadOptions
        {
            LogFrom = SimulatedPlant.DateOf(from),
            MergeWithin = 3,
            FailuresWhere = ["worktype=CM", "status!=CAN"],
        });

        var expected = plant.TrueFailures.Count(order => order.Day >= from);
        Assert.Empty(read.Cautions);
        Assert.InRange(read.Dataset.Assets.Count(asset => asset.Failed), 0.95 * expected, 1.05 * expected);
    }

    private static double FailureRate(Dataset fleet) =>
        fleet.Assets.Count(asset => asset.Failed) / fleet.Assets.Sum(asset => (double)asset.FrameNumbers.Length);

    private static List<Order> Some(SimulatedPlant plant) =>
        0.3 + (0.7 * plant.Random.NextDouble()) is var share
            ? plant.Failures.FindAll(_ => plant.Random.NextDouble() < share)
            : [];

    private static Order Later(Order order, SimulatedPlant plant) =>
        order with { Day = order.Day + plant.Random.Next(1, 4) };
}
