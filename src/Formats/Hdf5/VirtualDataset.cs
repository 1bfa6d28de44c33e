using GridCV.Formats.Arrays;
using GridCV.Formats.Files;

namespace GridCV.Formats.Hdf5;

/// <summary>Reads an HDF5 virtual dataset, whose parts are selections from other datasets.</summary>
internal static class VirtualDataset
{
    private const int MaxDepth = 4;
    private const long MaxValues = 1 << 28;

    private const string Remedy = "Copy it into an ordinary dataset";

    /// <summary>All its values, in row-major order.</summary>
    public static double[] Read(
        Hdf5Dataset dataset, Hdf5Layout.Virtual layout, ElementType type, Hdf5Links links, int depth)
    {
        var count = Limits.Count(dataset.Space.Shape(type.Size), type.Size);
        if (count > MaxValues || depth > MaxDepth)
        {
            throw new UnsupportedFileException(
                $"it has a virtual dataset past the limits of {MaxValues:N0} values and {MaxDepth} levels", Remedy);
        }

        var parts = ReadParts(dataset, layout, links);
        if (count * type.Size > Limits.Unpacked(parts.Select(part => part.Source.Header.File).Distinct()
            .Sum(file => file.Input.Length)))
        {
            throw Limits.TooBlank($"a virtual dataset of {count:N0} values");
        }

        Limits.RequireMemory(count * sizeof(double));
        var values = new double[count];
        Array.Fill(values, type.ToNumbers(dataset.Fill(new byte[type.Size]))[0]);
        foreach (var (source, taken, placed) in parts)
        {
            using var reader = source is { Element: { } element, Type.Item: null }
                ? source.Open(element, depth + 1)
                : throw Unsupported("text or records");
            Copy(reader, taken, placed, values);
        }

        return values;
    }

    private static List<Part> ReadParts(Hdf5Dataset dataset, Hdf5Layout.Virtual layout, Hdf5Links links)
    {
        var list = dataset.Header.File.GlobalHeapObject(layout.HeapReference.Restarted().Skip(2));
        if (list.Byte() is > 0 and var version)
        {
            throw Hdf5File.LaterVersion("virtual dataset", version);
        }

        var parts = new List<Part>();
        for (var count = list.Length(); parts.Count < count;)
        {
            var fileName = list.Text();
            var path = list.Text();
            var source = links.Find(dataset.Header, fileName, path) is { IsDataset: true } found
                ? new Hdf5Dataset(found, links)
                : throw ExternalStorage.NotBeside($"{fileName}:{path}");
            parts.Add(new Part(source, ReadSelection(list, source.Space), ReadSelection(list, dataset.Space)));
        }

        return parts;
    }

    /// <summary>The selected values as runs in row-major order.</summary>
    private static List<Run> ReadSelection(Hdf5Bytes list, Hdf5Space space)
    {
        const int Nothing = 0;
        const int Hyperslab = 2;
        const int Everything = 3;
        var shape = space.Shape(1);
        var kind = list.Number(4);
        var version = list.Number(4);
        if (kind is Nothing or Everything)
        {
            list.Skip(8);
            return kind == Nothing ? [] : [new Run(0, Limits.Count(shape, 1))];
        }

        if (kind != Hyperslab || version is < 1 or > 3)
        {
            throw Unsupported("single points");
        }

        var isRegular = version > 1 && (list.Byte() & 1) != 0;
        var size = version == 3 ? list.Byte() : 4 * (int)version;
        if (list.Skip(version switch { 1 => 8, 2 => 4, _ => 0 }).Number(4) != shape.Length || shape is [] || size == 0)
        {
            throw new InvalidDataException("a selection does not have the axes of its dataset");
        }

        long[] Next(int count) => list.NumbersOrUndefined(count, size);

        var runs = new List<Run>();
        for (var blocks = isRegular ? 1 : list.Number(size); blocks > 0; blocks--)
        {
            // Each axis has a start, a stride, a count and a block length. A plain block gives two corners instead.
            var axes = isRegular
                ? [.. shape.Select(_ => Next(4))]
                : Next(shape.Length).Zip(Next(shape.Length), (first, last) => new[] { first, 1, 1, last - first + 1 })
                    .ToArray();
            AddRuns(axes, shape, axis: 0, before: 0, runs);
        }

        runs.Sort((one, other) => one.Start.CompareTo(other.Start));
        return runs;
    }

    private static void AddRuns(long[][] axes, int[] shape, int axis, long before, List<Run> runs)
    {
        if (axes[axis] is not [>= 0 and var start, > 0 and var stride, > 0 and var count, > 0 and var block]
            || start + ((count - 1.0) * stride) + block > shape[axis] || (count > 1 && stride < block))
        {
            throw Unsupported("selections that are unlimited, or that reach past their datasets");
        }

        for (var first = start; first < start + (count * stride); first += stride)
        {
            var position = (before * shape[axis]) + first;
            if (axis + 1 < shape.Length)
            {
                for (var i = 0; i < block; i++)
                {
                    AddRuns(axes, shape, axis + 1, position + i, runs);
                }
            }
            else if (runs is [.., var last] && last.Start + last.Length == position)
            {
                runs[^1] = last with { Length = last.Length + block };
            }
            else
            {
                runs.Add(runs.Count < Limits.Items ? new Run(position, block) : throw Unsupported("countless pieces"));
            }
        }
    }

    private static void Copy(ValueReader reader, List<Run> taken, List<Run> placed, double[] values)
    {
        if (taken.Sum(run => run.Length) != placed.Sum(run => run.Length)
            || taken.Zip(taken.Skip(1)).Any(pair => pair.Second.Start < pair.First.Start + pair.First.Length))
        {
            throw new InvalidDataException("a part of a virtual dataset does not have the size of its source");
        }

        var next = 0;
        var position = 0L;
        Span<double> target = [];
        foreach (var run in taken)
        {
            reader.Skip(run.Start - position);
            for (position = run.Start; position < run.Start + run.Length;)
            {
                target = target.IsEmpty ? values.AsSpan((int)placed[next].Start, (int)placed[next++].Length) : target;
                var count = (int)Math.Min(target.Length, run.Start + run.Length - position);
                reader.Read(target[..count]);
                target = target[count..];
                position += count;
            }
        }
    }

    private static UnsupportedFileException Unsupported(string parts) =>
        new($"it has a virtual dataset that is made of {parts}", Remedy);

    private readonly record struct Run(long Start, long Length);

    private sealed record Part(Hdf5Dataset Source, List<Run> Taken, List<Run> Placed);
}
