using GridCV.Engine;
using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;

namespace GridCV.Formats.Streams;

/// <summary>Reads a fleet from one file: an array, a cell per asset, or a member per asset.</summary>
internal static class FleetReader
{
    /// <param name="arrays">The file.</param>
    /// <param name="context">The read.</param>
    /// <param name="times">The times that the file gives the frames, if any. They are not yet applied.</param>
    public static Fleet Read(ArrayFile arrays, ReadContext context, out Column? times)
    {
        times = null;
        var file = arrays.File;
        var variable = DataVariable.Choose(arrays, context);
        var source = variable.Name is "" ? file.Format.Name : $"{Words.Printable(variable.Name)} in {file.Format.Name}";
        if (variable is NumericArray array)
        {
            return OfArray(LabelledArray.Readings(array, file, context), file, source, context, out times);
        }

        var (items, names) = variable is CellArray cells
            ? (AssetsOf(cells, file, context), null)
            : AssetsOf((VariableGroup)variable, file, context);
        context.ExpectedValues = context.Select(items.Count).Sum(position => AssetStream.ValuesIn(items[position]));
        var streams = context.Select(items.Count).Select(position =>
            AssetStream.Read(names?[position] ?? ArrayStreams.NameAt(position), items[position], file, context));
        return AssetStream.Join(source, [.. streams], names, items.Count, context);
    }

    private static Fleet OfArray(
        NumericArray array, InputFile file, string source, ReadContext context, out Column? times)
    {
        if (array.Count == 0)
        {
            throw file.Fault($"holds the array {VariableFinder.Describe(array)}, which is empty.");
        }

        var labelled = LabelledArray.Of(array, file, context, oneAsset: false);
        times = labelled.Coordinate(Axis.Frames);
        if (labelled.IsStated)
        {
            context.Guesses.Add(
                file,
                $"the array of {Words.Shape(array.Shape)} is taken as {labelled.Order}",
                $"its dimensions are {Words.Some(labelled.Dimensions.Select(dimension => dimension.Name))}",
                ReadKeys.Axes);
        }
        else if (context.Axes is null && file.Format.HoldsArrays)
        {
            var single = labelled.Order.Has(Axis.Assets) ? "" : ", one asset";
            context.Guesses.Add(
                file,
                $"the array of {Words.Shape(array.Shape)} is taken as {labelled.Order}{single}",
                context.Training is null ? $"that order is usual in {file.Format.Name}" : "nothing else was said",
                ReadKeys.Axes);
        }

        if (file.Format is ISheetFormat && context is { Axes: null, Options.Layout: null, Training: null })
        {
            context.Guesses.Add(
                file,
                "the numbers are taken as an image and not as a sensor table",
                "no columns of assets and times were found",
                ReadKeys.Layout);
        }

        var selected = context.Select(labelled.Assets);
        var names = file.Format.HoldsArrays || labelled.Order.Has(Axis.Assets)
            ? NamesIn(labelled.Coordinate(Axis.Assets), file)
            : [file.Stem];
        var assets = ArrayStreams.Read(labelled, selected, context);
        assets = names is null ? assets : [.. assets.Select((asset, i) => asset with { Name = names[selected[i]] })];
        return new Fleet(source, context.WindowOver(labelled.Size).Size, assets, names, labelled.Assets)
        {
            Frames = labelled.Frames,
            Axes = labelled.Order.ToString(),
        };
    }

    private static List<string>? NamesIn(Column? coordinate, InputFile file)
    {
        if (coordinate is null)
        {
            return null;
        }

        var names = Enumerable.Range(0, coordinate.Length).Select(coordinate.Text).Select(Labels.Normalize).ToList();
        return names.CountBy(name => name).FirstOrDefault(name => name.Value > 1 || name.Key is "").Key is { } odd
            ? throw file.Fault(
                $"has {(odd is "" ? "an asset without a name" : $"the asset {Words.Quote(odd)} twice")} in "
                + $"{Words.Printable(coordinate.Name)}. Give each asset a name of its own.")
            : names;
    }

    private static IReadOnlyList<Variable> AssetsOf(CellArray cells, InputFile file, ReadContext context)
    {
        var axes = context.Axes
            ?? (context.Training?[MetadataKeys.MatlabAxes] is { } trained ? AxisOrder.Parse(trained) : null);
        var holdsFrames = cells.Items.All(item => item is NumericArray { Shape.Length: <= 2 });
        if (!holdsFrames || cells.Items.Count == 0)
        {
            return cells.Items;
        }

        if (cells.Shape is [> 1 and var height, > 1 and var width])
        {
            var framesFirst = axes?.Axes.FirstOrDefault(axis => axis is Axis.Assets or Axis.Frames) == Axis.Frames
                && axes.Has(Axis.Assets);
            var (ofAsset, ofFrame) = framesFirst ? ("column", "row") : ("row", "column");
            context.Guesses.Add(
                file,
                $"each {ofAsset} of {cells.Name} is taken as an asset, and each {ofFrame} as a frame",
                framesFirst ? "the axes name the frames first" : "the axes do not start with frames,assets",
                ReadKeys.Axes);
            var (assets, frames, assetStep, frameStep) = framesFirst
                ? (width, height, height, 1)
                : (height, width, 1, height);
            var streams = Enumerable.Range(0, assets).Select(asset =>
                Enumerable.Range(0, frames).Select(frame => cells.Items[(asset * assetStep) + (frame * frameStep)]));
            return [.. streams.Select(stream => new CellArray(cells.Name, [frames], [.. stream]))];
        }

        if (axes is not null)
        {
            return cells.Items;
        }

        context.Guesses.Add(
            file,
            $"the cells of {cells.Name} are taken as the frames of one asset, and not as an asset each",
            "none has more than two axes",
            ReadKeys.Axes);
        return [cells];
    }

    private static (IReadOnlyList<Variable> Items, List<string>? Names) AssetsOf(
        VariableGroup group, InputFile file, ReadContext context)
    {
        var members = group.Series();
        if (context.Options.Variable is not null)
        {
            // A group that was asked for by name needs no numbers in its members' names.
            var depth = group.Members.Select(member => DataVariable.Depth(member.Value)).DefaultIfEmpty().Max();
            members = [.. group.Members.Where(member => DataVariable.Depth(member.Value) == depth)
                .OrderBy(member => member.Key, NaturalOrder.Instance)];
        }

        List<string> names = [.. members.Select(member => member.Key)];
        context.Guesses.Add(
            file,
            $"each of {Words.Some(names, 3)} is taken as an asset",
            group.Name is "" && group.IsAcrossAssets ? "the file holds them as separate series"
            : context.Options.Variable is null ? "they are named alike"
            : "their group was named as the data",
            ReadKeys.Variable);
        return members.Count > 0
            ? ([.. members.Select(member => member.Value)], names)
            : throw new InputException($"{file.Path}: {Words.Printable(group.Name)} is empty.");
    }
}
