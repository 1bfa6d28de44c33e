using GridCV.Throughput;

// What the runner itself can do. docs/scaling.md gives the commands. Without GRIDCV_STORE there is only "cells".
if (args is ["node", var node])
{
    await Node.Parse(node).ServeAsync();
    return 0;
}

var quick = args.Contains("--quick");
string[] all = LocalCluster.Network is not null ? ["busy", "replay"]
    : LocalCluster.Server is not null ? ["cells", "ceiling", "silos", "large"]
    : ["cells"];
var words = args.Except(["--quick"]).ToLookup(word => int.TryParse(word, out _));
int[] sizes = [.. words[true].Select(int.Parse)];
var parts = words[false].Any() ? [.. words[false]] : all;
if (parts.Except(all).Any())
{
    Console.Error.WriteLine(
        "Name any of cells, ceiling, silos and large under benchmarks/with-postgres.sh, which cells can do without. "
        + "Name busy or replay under benchmarks/scale-out.sh.");
    return 2;
}

foreach (var part in parts)
{
    await (part switch
    {
        "cells" => TrivialCells.RunAsync(quick ? [10_000, 50_000] : [10_000, 50_000, 100_000, 500_000]),
        "ceiling" => Ceiling.RunAsync(quick ? 50_000 : 500_000),
        "silos" => SecondSilo.RunAsync(TimeSpan.FromSeconds(quick ? 5 : 65)),
        "busy" => ScaleOut.KeepBusyAsync(repeats: quick ? 15 : 45),
        "replay" => ScaleOut.ReplayAsync(assets: quick ? 250 : 2500, sizes is [] ? [10, 100, 1000] : sizes),
        _ => LargeDataset.RunAsync(frameSide: quick ? 40 : 270),
    });
    Console.WriteLine();
}

return 0;
