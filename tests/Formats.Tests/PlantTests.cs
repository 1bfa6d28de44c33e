using System.Globalization;
using GridCV.Engine;
using GridCV.Engine.Cells;
using GridCV.Engine.Selection;

namespace GridCV.Formats.Tests;

/// <summary>One plant, from its exports to its forecasts.</summary>
public sealed class PlantTests : IDisposable
{
    private static readonly DateTime Start = new(2024, 1, 1);
    private static readonly Candidate Candidate = new(0.5, new Ranks(2, 1, 1), LifeLaw.Lognormal);

    /// <summary>Six machines that each fail twice, and are then watched for ten more hours.</summary>
    private static readonly List<Row> Rows = Simulate();

    private readonly Files _files = new();

    [Fact]
    public void No_machines_runs_span_folds()
    {
        var data = ReadTags(Rows, Rows, new ReadOptions());
        var folds = new Folds(data, new SweepOptions { Folds = 3, Repeats = 2 }, outerFolds: 0);
        Assert.Equal(18, data.Assets.Count);
        Assert.All(folds.Inside(Split.None), split =>
        {
            var (training, heldOut) = folds.Divide(split);
            Assert.NotEmpty(heldOut);
            Assert.Empty(training.Select(MachineOf).Intersect(heldOut.Select(MachineOf)));
        });

        static string MachineOf(Asset run) => run.Name.Split('#')[0];
    }

    [Fact]
    public void A_failure_that_is_logged_later_cannot_change_an_earlier_forecast()
    {
        var model = Fit(ReadTags(Rows, Rows, new ReadOptions()));
        var options = new ReadOptions { CurrentRunsOnly = true }.For(model);
        foreach (var now in Rows.Where(row => row.Fails).Select(row => row.Time.AddHours(-1)).Order().Skip(1).Take(5))
        {
            // The whole log holds a failure one hour after the export's last reading.
            var export = Rows.FindAll(row => row.Time <= now);
            Assert.Equal(
                Forecasts(model, ReadTags(export, export, options)), Forecasts(model, ReadTags(export, Rows, options)));
        }
    }

    [Fact]
    public void A_wide_table_with_lives_a_gzipped_tag_table_with_a_log_and_Parquet_give_the_same_predictions()
    {
        var wide = _files.Text(
            "wide.csv",
            "asset,time,temp,vib|"
                + string.Join('|', Rows.Select(row => $"{row.Machine}#{row.Run},{row.Age},{row.Temp},{row.Vib}")));
        var lives = _files.Text(
            "lives.csv",
            "asset,life,failed,group|" + string.Join('|', Rows.GroupBy(row => (row.Machine, row.Run))
                .Select(run => run.Last())
                .Select(row => $"{row.Machine}#{row.Run},{row.Age},{(row.Fails ? 1 : 0)},{row.Machine}")));
        var expected = DatasetReader.Read(wide, lives).Dataset;
        var tags = ReadTags(Rows, Rows, new ReadOptions());

        string In(string name) => Path.Combine(_files.Root, name);

        DuckDb.Run($"COPY (FROM '{In("tags.csv")}') TO '{In("tags.csv.gz")}'");
        DuckDb.Run(
            $"COPY (SELECT timestamp, tag[:2] AS machine, max(value) FILTER (tag LIKE '%temp') AS temp, " +
            $"max(value) FILTER (tag LIKE '%vib') AS vib FROM '{In("tags.csv")}' GROUP BY ALL) TO " +
            $"'{In("wide.parquet")}'");
        var logged = new ReadOptions { Failures = In("log.csv") };
        Dataset[] others =
        [
            tags,
            DatasetReader.Read(In("tags.csv.gz"), null, logged).Dataset,
            DatasetReader.Read(In("wide.parquet"), null, logged).Dataset,
        ];
        Assert.All(others, data => Assert.Equal(Forecasts(Fit(expected), expected), Forecasts(Fit(data), data)));
    }

    public void Dispose() => _files.Dispose();

    private static List<Row> Simulate()
    {
        var random = new Random(7);
        var rows = new List<Row>();
        for (var machine = 1; machine <= 6; machine++)
        {
            var hours = 0;
            for (var run = 1; run <= 3; run++)
            {
                var life = random.Next(20, 40);
                for (var age = 1; age <= (run < 3 ? life : 10); age++)
                {
                    var wear = (double)age / life;
                    rows.Add(new Row(
                        $"p{machine}", run, age, Start.AddHours(++hours), age == life,
                        Math.Round(60 + (20 * wear * wear) + random.NextDouble(), 3),
                        Math.Round(1 + (2 * wear) + (0.2 * random.NextDouble()), 3)));
                }
            }
        }

        return rows;
    }

    private static Model Fit(Dataset data) =>
        Model.Fit(data, Candidate, cancellationToken: TestContext.Current.CancellationToken);

    private static List<(string, double, double, double)> Forecasts(Model model, Dataset data) =>
        [
            .. model.Predict(data)
                .Select(forecast => (forecast.Asset, forecast.Age, forecast.Life, forecast.Quantile(0.1))),
        ];

    private static string Stamp(Row row) => row.Time.ToString("s", CultureInfo.InvariantCulture);

    /// <summary>Reads some rows as a historian's table, with the failures among others as its log.</summary>
    private Dataset ReadTags(List<Row> readings, List<Row> logged, ReadOptions options)
    {
        var table = _files.Text("tags.csv", "timestamp,tag,value|" + string.Join(
            '|',
            readings.Select(
                row => $"{Stamp(row)},{row.Machine}.temp,{row.Temp}|{Stamp(row)},{row.Machine}.vib,{row.Vib}")));
        var log = _files.Text(
            "log.csv",
            "machine,date|"
                + string.Join('|', logged.Where(row => row.Fails).Select(row => $"{row.Machine},{Stamp(row)}")));
        return DatasetReader.Read(table, null, options with { Failures = log }).Dataset;
    }

    private sealed record Row(string Machine, int Run, int Age, DateTime Time, bool Fails, double Temp, double Vib);
}
