using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Records;
using GridCV.Formats.Sheets;
using GridCV.Formats.Streams;

namespace GridCV.Formats.Lives;

/// <summary>Gives each asset its life.</summary>
internal static class LivesMatcher
{
    public static Fleet AtLastFrame(Fleet fleet) =>
        fleet with { Assets = [.. fleet.Assets.Select((asset, i) => asset with { Life = LastTime(fleet, i) })] };

    public static Fleet Attach(Fleet data, InputFile file, ReadContext context)
    {
        var names = AssetNames.Of(data);
        var (records, unit) = file.TranslateErrors(() => file.Format is ISheetFormat
            ? LivesTable.Read(file, data, names, context)
            : (LivesVector.Read(file, names, context), null));
        var (fleet, factor) = LivesUnit.Reconcile(data, unit, file, context);
        records = records.ConvertAll(record => record with { Life = record.Life * factor });
        var named = records.Exists(record => record.Asset is not null);
        var byPosition = named ? ByName(records, names, fleet, file, context) : InOrder(records, fleet, file, context);
        var missing =
            fleet.Assets.Select(asset => asset.Name).Where(name => byPosition[names.Find(name)] is null).ToList();
        if (missing.Count > 0)
        {
            throw file.Fault(
                $"has {records.Count} lives, and no life for {missing.Count} of the data's {fleet.Assets.Count} " +
                $"assets: {Words.Some(missing)}. Add theirs, or leave them out with {ReadKeys.Select}.");
        }

        var own = fleet.Assets.Select(asset => byPosition[names.Find(asset.Name)]!).ToList();
        var remaining = context.Options.Remaining;
        InputException.ThrowIfAny(
            from pair in own.Zip(fleet.Assets)
            let fault = FaultOf(pair.First.Life, remaining)
            where fault is not null
            select Words.Printable($"{file.Path}, {pair.First.Place}: asset {pair.Second.Name} has {fault}"));
        List<Asset> assets =
            [.. fleet.Assets.Select((asset, i) => own[i].ApplyTo(asset, remaining ? LastTime(fleet, i) : 0))];
        return LifeEnds.Apply(fleet with { Assets = assets }, context);
    }

    private static string? FaultOf(double life, bool remaining) => life switch
    {
        double.NaN => "no life. If it is still running, give its age, with 0 in a column named failed.",
        > 0 and < double.PositiveInfinity => null,
        0 when remaining => null,
        _ when remaining => $"a remaining life of {Words.Number(life)}. It must be a number of zero or more.",
        _ => $"a life of {Words.Number(life)}. A life must be a number above zero.",
    };

    /// <summary>Where the numbers of assets and lives differ, the axes are the likeliest cause.</summary>
    private static string AxesHint(Fleet fleet) => fleet switch
    {
        { Axes: null } => "",
        { Count: 1 } =>
            $" It was read as {fleet.Axes}; if one axis is the assets, name them all, as in {ReadKeys.Axes} "
                + "assets,frames,rows.",
        _ => $" It was read as {fleet.Axes}; {ReadKeys.Axes} says otherwise.",
    };

    /// <summary>The age at an asset's last frame, or at its last row of a table. Null if it has no frames.</summary>
    public static double? LastTime(Fleet fleet, int position) =>
        fleet.Assets[position].FrameCount == 0
            ? null
            : fleet.Timeline.TimeOf(fleet.LastRows?[position] ?? fleet.Assets[position].LastFrame);

    private static LifeRecord?[] InOrder(List<LifeRecord> records, Fleet fleet, InputFile file, ReadContext context)
    {
        if (records.Count == fleet.Count + 1 && records[0] is { Life: 0, Place: "line 1" })
        {
            context.Guesses.Add(
                file, "the 0 on line 1 is taken as a header", "pandas writes one so and there is one line too many");
            records = records[1..];
        }

        if (records.Count != fleet.Count)
        {
            var hint = context.Options.Select is null
                ? AxesHint(fleet)
                : $" {ReadKeys.Select} applies to the lives too, so every asset needs one.";
            var lives = records.Count == 1 ? "1 life" : $"{records.Count} lives";
            throw file.Fault($"holds {lives}, but the data has {Words.Count(fleet.Count, "asset")}.{hint}");
        }

        if (fleet.Names is { Count: > 1 } names
            && !names.SequenceEqual(Enumerable.Range(0, names.Count).Select(ArrayStreams.NameAt)))
        {
            context.Guesses.Add(
                file, $"the lives go to the assets in the order {Words.Some(names, 3)}", "they have no names");
        }

        return [.. records];
    }

    private static LifeRecord?[] ByName(
        List<LifeRecord> records, AssetNames names, Fleet fleet, InputFile file, ReadContext context)
    {
        var byPosition = new LifeRecord?[fleet.Count];
        var unknown = new List<string>();
        foreach (var record in records)
        {
            var position = record.Asset is ""
                ? throw file.Fault($"has no asset on {record.Place}. Name it, or remove the line.")
                : names.Find(record.Asset!);
            if (position < 0)
            {
                unknown.Add(record.Asset!);
            }
            else
            {
                byPosition[position] = byPosition[position] is { } earlier
                    ? throw file.Fault(
                        $"has asset {Words.Printable(record.Asset!)} twice, on {earlier.Place} and {record.Place}. " +
                        "Keep one life for each asset. A log with several failures of a machine goes to " +
                        $"{ReadKeys.Failures}.")
                    : record;
            }
        }

        // Extra lives are allowed if every asset has one, and the assets have names rather than positions.
        if (unknown.Count > 0 && (fleet.Names is null || byPosition.Contains(null)))
        {
            throw file.Fault(
                $"has {records.Count} lives, of which {unknown.Count} name no asset in the data: " +
                $"{Words.Some(unknown)}. Correct the names, or remove their column to match by order. The data has " +
                $"{Words.Count(fleet.Count, "asset")}: {Words.Some(names.All)}." +
                (records.Count == fleet.Count ? "" : AxesHint(fleet)));
        }

        if (unknown.Count > 0)
        {
            context.Notices.Add(
                file, $"the lives of assets that are not in the data are left out: {Words.Some(unknown)}.");
        }

        return byPosition;
    }
}
