using GridCV.Engine;
using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;
using GridCV.Formats.Sheets;
using GridCV.Formats.Streams;

namespace GridCV.Formats.Waveforms;

/// <summary>Finds the snapshots in a file of any format. Their samples are read when they are asked for.</summary>
internal sealed class WaveformFile : IDisposable
{
    /// <summary>So many numbered vectors, such as ch1 and ch2, are sensors. More are snapshots.</summary>
    private const int MaxNumberedSensors = 8;

    /// <summary>Down fewer rows than this, a column of samples could rise by chance.</summary>
    private const int MinRowsOfClock = 8;

    private static readonly string[] RateNames =
        ["fs", "sr", "samplerate", "samplingrate", "samplefrequency", "samplingfrequency"];

    private readonly ReadContext _context;
    private readonly List<IDisposable> _open = [];

    private WaveformFile(InputFile file, ReadContext context)
    {
        File = file;
        _context = context;
    }

    public InputFile File { get; }

    /// <summary>The sample rate in the file's header or in a variable; null if it has none.</summary>
    public double? Rate { get; private set; }

    public List<AssetSnapshots> Assets { get; private set; } = [];

    /// <summary>The first array of snapshots that was met.</summary>
    public WaveformArray? First { get; private set; }

    /// <param name="file">The file.</param>
    /// <param name="holds">What it holds.</param>
    /// <param name="context">The read.</param>
    /// <param name="arrays">Its arrays, if they are open already.</param>
    public static WaveformFile Open(InputFile file, Holds holds, ReadContext context, ArrayFile? arrays = null)
    {
        var opened = new WaveformFile(file, context);
        try
        {
            opened.Assets = opened.Find(holds, arrays);
            return opened;
        }
        catch
        {
            opened.Dispose();
            throw;
        }
    }

    /// <summary>Checks the checksums of the arrays that were read only in part.</summary>
    public void Verify() => _open.OfType<WaveformArray>().ToList().ForEach(array => array.Verify());

    public void Dispose() => _open.AsEnumerable().Reverse().ToList().ForEach(resource => resource.Dispose());

    /// <summary>
    /// The largest of the arrays, with those of its shape. They are sensors unless they are numbered.
    /// </summary>
    private static List<NumericArray> Largest(Variable parent)
    {
        var arrays = VariableFinder.Candidates(parent).OfType<NumericArray>().ToList();
        var largest = arrays.MaxBy(array => array.Count);
        return arrays.FindAll(array => array.Count >= Snapshot.MinSamples
            && (array.Shape.SequenceEqual(largest!.Shape) || (array.LongAxes == 1 && array.Count == largest.Count)));
    }

    private static bool AreSensors(List<NumericArray> arrays, Holds holds) => arrays.Count > 1
        && (holds == Holds.Frame || arrays.DistinctBy(array => Labels.WithoutDigits(array.Name)).Count() == arrays.Count
            || (arrays.Count <= MaxNumberedSensors && arrays[0].LongAxes == 1
                && arrays.DistinctBy(OwnName).Count() == arrays.Count));

    private static string OwnName(Variable variable) => variable.Name.Split('.', '/')[^1];

    private List<AssetSnapshots> Find(Holds holds, ArrayFile? arrays)
    {
        if (File.Format is WavFormat)
        {
            (var samples, Rate) = WavFormat.Read(File);
            return Cut([Keep(new WaveformArray(samples, new(-1, -1, 1, 0), []))]);
        }

        if (File.Format is ISheetFormat && !File.Format.HoldsArrays)
        {
            return OfSheet(holds);
        }

        if (!File.Format.HoldsArrays)
        {
            throw File.Fault(
                $"is {File.Format.Name}, where a waveform belongs. Give waveforms as text, NumPy, MAT, HDF5 or WAV, or "
                + $"leave out {ReadKeys.SampleRate}.");
        }

        arrays ??= Keep(ArrayFile.Open(File, _context));
        var rate = VariableFinder.Candidates(arrays.Root).OfType<NumericArray>()
            .FirstOrDefault(array => array.Count == 1 && ColumnNames.Is(OwnName(array), RateNames))?.ReadAll()[0];
        Rate = rate is > 0 and < double.PositiveInfinity ? rate : null;
        var largest = Largest(arrays.Root);
        var isWhole = (_context.Options.Variable ?? _context.Training?[MetadataKeys.Variable]) is null
            && (AreSensors(largest, holds) || arrays.Root.Series().Exists(
                member => VariableFinder.Candidates(member.Value).Prepend(member.Value).Intersect(largest).Any()));
        return Split(isWhole ? arrays.Root : DataVariable.Choose(arrays, _context), holds);
    }

    private List<AssetSnapshots> OfSheet(Holds holds)
    {
        var (array, names) = WaveformSheet.Read(Sheet.OfData(File, _context), _context);
        var axes = WaveformAxes.Of(array, holds, File, _context);
        if (axes.Samples == 1)
        {
            // Each row is a snapshot, and may start with its name, its number or its time.
            var rows = array.ReadAll().Chunk(names.Length).ToList();
            bool IsLabel(int column) => rows.TrueForAll(row => double.IsNaN(row[column]))
                || (names[column] is { } name && TraceKinds.NamesAClock(name))
                || (rows.Count >= MinRowsOfClock
                    && rows.Zip(rows.Skip(1)).All(two => two.First[column] < two.Second[column]));
            var labels = Enumerable.Range(0, names.Length - 1).TakeWhile(IsLabel).Count();
            array = NumericArray.Of(
                "", [rows.Count, names.Length - labels], rows.SelectMany(row => row[labels..]).ToArray());
        }

        return Cut([Keep(new WaveformArray(Readings(array), axes, axes.Sensors == 1 ? names : []))]);
    }

    private List<AssetSnapshots> Split(Variable variable, Holds holds)
    {
        var sensors = variable is NumericArray one ? [one] : Largest(variable);
        if (variable is NumericArray { Count: <= 1 })
        {
            return [new(null, [])];
        }

        if (variable is NumericArray || (variable is VariableGroup && AreSensors(sensors, holds)))
        {
            return Cut(sensors.ConvertAll(array => Keep(new WaveformArray(
                Readings(array),
                WaveformAxes.Of(array, holds, File, _context),
                [sensors.Count > 1 ? OwnName(array) : null]))));
        }

        List<(string? Key, Variable Value)> items = variable switch
        {
            CellArray { Items.Count: <= Dataset.MaxFrameNumber } cells
                when cells.Shape.Count(length => length > 1) <= 1 =>
                [.. cells.Items.Select(item => ((string?)null, item))],
            VariableGroup group => [.. group.Series().Select(member => ((string?)member.Key, member.Value))],
            _ => [],
        };
        if (items.Count == 0 || holds == Holds.Frame)
        {
            return sensors is [var only]
                ? Split(only, holds)
                : throw File.Fault(
                    $"holds {VariableFinder.Describe(variable)} where waveforms belong. "
                    + $"Name them with {ReadKeys.Variable}.");
        }

        if (holds == Holds.Fleet && items.Exists(item => Split(item.Value, Holds.Asset)[0].Frames.Skip(1).Any()))
        {
            return items.ConvertAll(item => new AssetSnapshots(item.Key, Split(item.Value, Holds.Asset)[0].Frames));
        }

        var numbers = items[0].Key is null
            ? [.. Enumerable.Range(1, items.Count)]
            : FrameNumbers.Of([items.ConvertAll(item => item.Key!)], File.Path, _context).Numbers[0];
        return [new(null, numbers.Zip(items).OrderBy(frame => frame.First).SelectMany(frame =>
            Split(frame.Second.Value, Holds.Frame)[0].Frames.Select(only => (frame.First, only.Snapshot))))];
    }

    /// <summary>The assets of arrays of one shape, each of which holds some of the sensors.</summary>
    private List<AssetSnapshots> Cut(List<WaveformArray> parts)
    {
        var first = parts[0];
        First ??= first;
        if (first.Frames > Dataset.MaxFrameNumber || first.Assets > Limits.Items)
        {
            throw File.Fault($"holds {first.Description}, which is past the limits. Check {ReadKeys.Axes}.");
        }

        return [.. Enumerable.Range(0, Math.Max(1, first.Assets))
            .Select(asset => new AssetSnapshots(null, Frames(asset)))];

        IEnumerable<(int, Snapshot)> Frames(int asset)
        {
            for (var frame = 0; frame < first.Frames && first.Assets > 0; frame++)
            {
                yield return (frame + 1, new Snapshot([.. parts.SelectMany(part => part.At(asset, frame))]));
            }

            if (asset == first.Assets - 1)
            {
                parts.ForEach(part => part.Verify());
            }
        }
    }

    private NumericArray Readings(NumericArray array) => ValueCoding.WithoutMissingValues(array, _context);

    private T Keep<T>(T resource)
        where T : IDisposable
    {
        _open.Add(resource);
        return resource;
    }
}
