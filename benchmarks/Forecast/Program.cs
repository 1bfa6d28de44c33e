// Times a loaded model's forecasts of a fleet, and prints a line of JSON. Usage: Forecast MODEL DATA COPIES
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using GridCV.Engine;
using GridCV.Formats;

using var file = File.OpenRead(args[0]);
var model = Model.Load(file);
var data = DatasetReader.Read(args[1]).Dataset;
var copies = int.Parse(args[2], CultureInfo.InvariantCulture);

var first = Seconds();
var later = Enumerable.Range(0, 5).Select(_ => Seconds()).Order().ElementAt(2);
Console.WriteLine(JsonSerializer.Serialize(new { assets = copies * data.Assets.Count, first, later }));

// Each call gets new assets, as a server's would, and works out each asset's median life and interval.
double Seconds()
{
    var fleet = data.With(
        from copy in Enumerable.Range(0, copies)
        from asset in data.Assets
        select asset with { Name = $"{asset.Name}-{copy}" });
    var started = Stopwatch.GetTimestamp();
    foreach (var prediction in model.Predict(fleet))
    {
        _ = (prediction.Life, prediction.Interval());
    }

    return Stopwatch.GetElapsedTime(started).TotalSeconds;
}
