using System.Globalization;
using GridCV.Engine;

namespace GridCV.Formats.Tests;

/// <summary>
/// A random fleet, written under random column orders, names, clocks and status codings, is read as that fleet or
/// refused with the option that settles the doubt. That option then gives the fleet.
/// </summary>
public sealed class RandomFleetTests : IDisposable
{
    private const int Fleets = 600;

    private static readonly string[] AssetHeaders =
        ["asset", "unit", "machineID", "pump_id", "Serial Number", "Engine"];
    private static readonly string[] CountHeaders = ["time", "cycle", "Frame", "step", "age", "year"];
    private static readonly string[] DateHeaders = ["time", "Timestamp", "datetime", "date", "when"];
    private static readonly string[] SensorHeaders =
        ["temp", "T", "vib 1.1", "vib 11", "motor", "flow (l/min)", "growth"];

    private static readonly string?[] Clocks =
    [
        null, null, null, "yyyy-MM-dd HH:mm:ss", "yyyy-MM-ddTHH:mmZ", "dd.MM.yyyy HH:mm", "dd/MM/yyyy HH:mm",
        "M/d/yyyy h:mm tt",
        "yy-MM-dd HH:mm", "yy/MM/dd HH:mm", "yyyyMMddHHmm", "yyyyMMddTHHmmss", "d MMM yyyy HH:mm", "HH:mm:ss",
    ];

    private static readonly (string Header, string Failed, string Running)[] Codings =
    [
        ("failed", "1", "0"), ("failed", "T", "F"), ("event", "yes", "no"), ("censored", "0", "1"), ("E", "1", "0"),
        ("status", "F", "S"), ("category", "F", "C"), ("status", "2", "1"), ("state", "0", "1"), ("outcome", "1", "0"),
        ("how it ended", "failed", "running"), ("failure_flag", "TRUE", "FALSE"),
    ];

    private readonly Files _files = new();

    [Fact]
    public void A_fleet_is_read_as_it_was_written_or_refused_with_the_remedy()
    {
        var refusals = 0;
        Expect.Each(Enumerable.Range(0, Fleets), seed => $"seed {seed}", seed =>
        {
            var written = Write(new Random(seed));
            var options = new ReadOptions();
            while (Record.Exception(() => _files.Read(written.Table, written.Lives, options)) is { } fault)
            {
                var keys = Assert.IsType<InputException>(fault).OptionKeys;
                var remedied = keys.Contains("date-order") ? options with { DateOrder = written.Remedies.DateOrder }
                    : keys.Contains("failed-values") ? options with { FailedValues = written.Remedies.FailedValues }
                    : keys.Contains("time-column") ? options with { TimeColumn = written.Remedies.TimeColumn }
                    : options;
                Assert.True(remedied != options, $"{fault.Message} in {written.Table[..120]}");
                options = remedied;
            }

            refusals += options == new ReadOptions() ? 0 : 1;
            var data = _files.Read(written.Table, written.Lives, options).Dataset;
            Assert.True(written.Frames == Files.Shown(data), $"{Files.Shown(data)[..40]} from {written.Table[..120]}");
            Assert.Equal(written.ShownLives, Files.Lives(data));
        });

        // A quarter of the codings are ambiguous, and so are some dates.
        Assert.InRange(refusals, Fleets / 5, Fleets / 2);
    }

    public void Dispose() => _files.Dispose();

    private static Written Write(Random random)
    {
        T Any<T>(T[] items) => items[random.Next(items.Length)];

        var clock = Any(Clocks);
        var prefix = Any(["", "m", "P-10"]);
        var coding = Any(Codings);
        var sensors = SensorHeaders.OrderBy(_ => random.Next()).Take(random.Next(1, 4)).ToList();
        var assets = Enumerable.Range(1, random.Next(3, 7)).Select(number => (
            Name: prefix + number,
            Start: new DateTime(2023, 1, 1).AddHours(random.Next(4000)),
            Failed: number == 1 || (number != 2 && random.Next(2) == 0),
            Readings: Enumerable.Range(0, random.Next(9, 40))
                .Select(_ => sensors.ConvertAll(_ => Math.Round(10 + (50 * random.NextDouble()), 4))).ToList()))
            .ToList();
        var rows = assets.SelectMany(
            asset => asset.Readings.Select((readings, i) => (asset.Name, Step: i + 1, Readings: readings,
                Time: clock is null
                    ? $"{i + 1}"
                    : asset.Start.AddHours(i).ToString(clock, CultureInfo.InvariantCulture)))).ToList();

        // Times of day can be told apart only in the order of time.
        var shuffle = random.Next(clock is "HH:mm:ss" ? 2 : 3);
        rows = [.. rows.OrderBy(row => shuffle switch { 0 => 0, 1 => row.Step, _ => random.Next() })];
        var assetHeader = Any(AssetHeaders);
        var timeHeader = Any(clock is null ? CountHeaders : DateHeaders);
        List<(string Header, Func<int, string> Cell)> columns =
        [
            (assetHeader, i => rows[i].Name),
            (timeHeader, i => rows[i].Time),
            .. sensors.Select((name, k) => (name, (Func<int, string>)(i => $"{rows[i].Readings[k]:0.0000}"))),
        ];
        columns.AddRange(random.Next(3) == 0 ? [("id", i => $"{i + 1}")] : []);
        columns.AddRange(assetHeader != "unit" && random.Next(4) == 0 ? [("unit", _ => "degC")] : []);
        columns = [.. columns.OrderBy(_ => random.Next())];

        var order = columns.Select(column => sensors.IndexOf(column.Header)).Where(k => k >= 0).ToList();
        var separator = Any([",", ";", "\t"]);
        var listed = assets.OrderBy(_ => random.Next()).ToList();
        (string Header, Func<int, string> Cell)[] lives =
        [
            (Any([assetHeader, "asset"]), i => listed[i].Name),
            (Any(["life", "ttf", "duration"]), i => $"{listed[i].Readings.Count + 5}"),
            (coding.Header, i => listed[i].Failed ? coding.Failed : coding.Running),
        ];
        random.Shuffle(lives);
        return new Written(
            Join(columns, rows.Count, separator),
            Join(lives, listed.Count, separator),
            string.Join("; ", assets.Select(asset => $"{asset.Name} " + string.Join(
                ' ',
                asset.Readings.Select(
                    (readings, i) => $"{i + 1}:{string.Join(',', order.Select(k => readings[k]))}")))),
            string.Join(
                "; ", assets.Select(asset => $"{asset.Name} {asset.Readings.Count + 5}{(asset.Failed ? "" : "+")}")),
            new ReadOptions
            {
                DateOrder = clock?[0] switch
                {
                    'M' => DateOrder.MonthFirst,
                    'y' => DateOrder.YearFirst,
                    _ => DateOrder.DayFirst,
                },
                FailedValues = coding.Failed,
                TimeColumn = timeHeader,
            });
    }

    private static string Join(
        IReadOnlyList<(string Header, Func<int, string> Cell)> columns, int rows, string separator) =>
        string.Join('|', Enumerable.Range(-1, rows + 1).Select(
            i => string.Join(separator, columns.Select(column => i < 0 ? column.Header : column.Cell(i)))));

    private sealed record Written(string Table, string Lives, string Frames, string ShownLives, ReadOptions Remedies);
}
