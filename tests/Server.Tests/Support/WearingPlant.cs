namespace GridCV.Server.Tests;

/// <summary>
/// Machines that are read daily, and renewed at once when their wear reaches a limit. From one day on the limit is
/// lower, which no earlier model can know.
/// </summary>
internal sealed class WearingPlant
{
    public const string OddName = "<b>pump/7 & <!channel> 50%2F";

    private static readonly DateTime Start = new(2025, 1, 1, 6, 0, 0);

    public WearingPlant(int machines, int days, int changedFrom)
    {
        var random = new Random(1);
        Machines = [OddName, .. Enumerable.Range(1, machines - 1).Select(number => $"m{number}")];
        foreach (var machine in Machines)
        {
            var wear = 0.0;
            var rate = 0.0;
            for (var day = 1; day <= days; day++)
            {
                rate = wear == 0 ? 1.0 / random.Next(18, 36) : rate;
                wear += rate * (0.4 + (1.2 * random.NextDouble()));
                Readings.Add($"{machine},{DateOf(day)},{wear + (0.06 * random.NextDouble()):F4},{random.Next(99)}");
                if (wear >= (day < changedFrom ? 1 : 0.6))
                {
                    Failures.Add((machine, day));
                    wear = 0;
                }
            }
        }
    }

    public string[] Machines { get; }

    /// <summary>Rows of a machine, a time and two readings.</summary>
    public List<string> Readings { get; } = [];

    public List<(string Machine, int Day)> Failures { get; } = [];

    public static string DateOf(int day) => $"{Start.AddDays(day):yyyy-MM-dd HH:mm:ss}";

    /// <summary>The day of the machine's first failure after a day.</summary>
    public int? NextFailure(string machine, int day) =>
        Failures.Where(one => one.Machine == machine && one.Day > day).Min(one => (int?)one.Day);
}
