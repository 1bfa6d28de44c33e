using GridCV.Throughput;

// What the runner itself can do. Without GRIDCV_STORE there is only "cells", on SQLite.
// benchmarks/with-postgres.sh dotnet run -c Release --project benchmarks/Throughput -- [cells ceiling silos large]
// [--quick]
if (args is ["node", .. var node])
{
    await LocalCluster.ServeAsync(node);
    return 0;
}

var quick = args.Contains("--quick");
string[] all = ["cells", "ceiling", "silos", "large"];
var parts = args.Except(["--quick"]).ToArray() is { Length: > 0 } named ? named : all;
if (parts.Except(all).Any() || (LocalCluster.Server is null && parts is not ["cells"]))
{
    Console.Error.WriteLine(
        "Name any of cells, ceiling, silos and large. All but cells need GRIDCV_STORE; "
        + "benchmarks/with-postgres.sh sets it.");
    return 2;
}

foreach (var part in parts)
{
    await (part switch
    {
        "cells" => TrivialCells.RunAsync(quick ? [10_000, 50_000] : [10_000, 50_000, 100_000, 500_000]),
        "ceiling" => Ceiling.RunAsync(quick ? 50_000 : 500_000),
        "silos" => SecondSilo.RunAsync(TimeSpan.FromSeconds(quick ? 5 : 65)),
        _ => LargeDataset.RunAsync(frameSide: quick ? 40 : 270),
    });
    Console.WriteLine();
}

return 0;
