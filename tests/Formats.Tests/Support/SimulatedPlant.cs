using System.Globalization;

namespace GridCV.Formats.Tests;

/// <summary>A failure or a replacement, as a row of a work-order log.</summary>
internal sealed record Order(string Machine, int Day, string Type = "CM", string Status = "CLOSE");

/// <summary>One day's readings of a machine.</summary>
internal sealed record DayRow(string Machine, int Day, double[] Values);

/// <summary>Machines that are repaired when they fail, with a row a day. Its records can be spoilt in place.</summary>
internal sealed class SimulatedPlant
{
    public SimulatedPlant(int seed)
    {
        Random = new Random(seed);
        Days = Random.Next(250, 450);
        var usual = Random.Next(35, 70);
        var shape = new[] { 1.2, 2, 4, 8 }[Random.Next(4)];
        var replacesAt = Random.Next(3) == 0 ? usual : int.MaxValue;
        var startsNew = Random.Next(2) == 0;
        foreach (var machine in Enumerable.Range(1, Random.Next(10, 25)).Select(number => $"p{number}"))
        {
            for (var start = startsNew ? 0 : -Random.Next(200); start < Days;)
            {
                var life = 2 + (int)(usual * Math.Pow(-Math.Log(1 - Random.NextDouble()), 1 / shape));
                var end = start + Math.Min(life, replacesAt);
                for (var day = Math.Max(1, start + 1); day <= Math.Min(end, Days); day++)
                {
                    Rows.Add(new DayRow(machine, day, Readings((double)(day - start) / life)));
                }

                if (end is >= 1 && end <= Days)
                {
                    (life <= replacesAt ? Failures : Replacements).Add(new Order(machine, end));
                }

                start = end;
            }
        }

        TrueFailures = [.. Failures];
    }

    public Random Random { get; }

    public int Days { get; }

    public List<DayRow> Rows { get; } = [];

    public List<Order> Failures { get; set; } = [];

    public List<Order> Replacements { get; } = [];

    public IReadOnlyList<Order> TrueFailures { get; }

    public static string DateOf(int day) =>
        new DateTime(2023, 1, 1).AddDays(day).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    public double[] Readings(double used) =>
        [60 + (20 * used * used) + Noise(0.3), 1 + (2 * used) + Noise(0.05), 9 - (3 * used) + Noise(0.1)];

    public ReadResult Read(Files files, ReadOptions? options = null)
    {
        static string Log(IEnumerable<Order> orders) => "asset,date,worktype,status|" + string.Join(
            '|', orders.Select(order => $"{order.Machine},{DateOf(order.Day)},{order.Type},{order.Status}"));
        var rows = Rows.Select(row => $"{row.Machine},{DateOf(row.Day)},{string.Join(',', row.Values)}");
        return files.Read("asset,time,temp,vib,flow|" + string.Join('|', rows), (options ?? new()) with
        {
            Failures = files.Text("failures.csv", Log(Failures)),
            Replacements = Replacements.Count > 0 ? files.Text("replacements.csv", Log(Replacements)) : null,
        });
    }

    private double Noise(double size) =>
        Math.Round(size * (Enumerable.Range(0, 12).Sum(_ => Random.NextDouble()) - 6), 3);
}
