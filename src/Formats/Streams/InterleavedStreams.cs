using System.Runtime.CompilerServices;
using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Options;

namespace GridCV.Formats.Streams;

/// <summary>
/// Reads an array whose frames are not stored one after another, such as a Fortran-ordered one with the assets first.
/// One pass finds the observed frames and a second fills them in, so that neither the whole array nor the missing
/// frames are ever held.
/// </summary>
internal sealed class InterleavedStreams(LabelledArray labelled, int[] positions, ReadContext context)
{
    private const int PieceLength = 1 << 16;

    private readonly int _frames = labelled.Frames;
    private readonly PlacedWindow _window = context.WindowOver(labelled.Size);

    /// <summary>
    /// Handles values that follow one another along the fastest axis. A slot is an asset's position x frames + frame.
    /// </summary>
    private delegate void RunHandler(ReadOnlySpan<double> run, Cursor first, Cursor step);

    public Asset[] Read()
    {
        var slots = (long)labelled.Assets * _frames;
        if (slots > Limits.FrameValues)
        {
            throw new UnsupportedFileException(
                $"it has {slots:N0} interleaved frames, past the limit of {Limits.FrameValues:N0}",
                "Save it asset by asset, and frame by frame");
        }

        var seen = new FrameContents[slots];
        ReadRuns((run, first, step) => Classify(run, first, step, seen));

        // Frames are gathered at the size of the crop, and binned afterwards.
        var targets = new (double[]? Values, int Start)[slots];
        var assets = positions.Select(position =>
        {
            int[] numbers = [.. Enumerable.Range(1, _frames)
                .Where(number => FrameFilter.Keep(seen[(position * _frames) + number - 1], context))];
            var values = context.Allocate(numbers.Length, _window.Region);
            for (var i = 0; i < numbers.Length; i++)
            {
                targets[(position * _frames) + numbers[i] - 1] = (values, i * _window.Region.Length);
            }

            return new Asset(ArrayStreams.NameAt(position), numbers, values);
        }).ToArray();
        ReadRuns((run, first, step) => Fill(run, first, step, targets));
        return _window.IsWhole ? assets : [.. assets.Select(Bin)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Classify(ReadOnlySpan<double> run, Cursor first, Cursor step, FrameContents[] seen)
    {
        for (int i = 0, slot = first.Slot; i < run.Length; i++, slot += step.Slot)
        {
            seen[slot] |= FrameFilter.Of(run[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(ReadOnlySpan<double> run, Cursor first, Cursor step, (double[]? Values, int Start)[] targets)
    {
        var (rows, columns) = _window.Region;
        var slot = first.Slot;
        var row = first.Row - _window.Top;
        var column = first.Column - _window.Left;
        var infinities = 0;
        foreach (var value in run)
        {
            if ((uint)row < (uint)rows && (uint)column < (uint)columns && targets[slot] is ({ } values, var start))
            {
                var infinite = double.IsInfinity(value);
                values[start + (row * columns) + column] = infinite ? double.NaN : value;
                infinities += infinite ? 1 : 0;
            }

            slot += step.Slot;
            row += step.Row;
            column += step.Column;
        }

        if (infinities > 0)
        {
            context.CountInfinities(infinities);
        }
    }

    private void ReadRuns(RunHandler handle)
    {
        var lengths = labelled.Stored.Select(axis => axis.Length).ToArray();
        var steps = labelled.Stored.Select(axis => axis.Axis switch
        {
            Axis.Assets => new Cursor(_frames, 0, 0),
            Axis.Frames => new Cursor(1, 0, 0),
            Axis.Rows => new Cursor(0, 1, 0),
            _ => new Cursor(0, 0, 1),
        }).ToArray();
        var index = new int[lengths.Length];
        var cursor = default(Cursor);
        var buffer = new double[Math.Min(PieceLength, labelled.Array.Count)];
        using var reader = labelled.Array.Open();
        for (var left = labelled.Array.Count; left > 0; left -= buffer.Length)
        {
            var piece = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            reader.Read(piece);
            while (!piece.IsEmpty)
            {
                var count = Math.Min(piece.Length, lengths[^1] - index[^1]);
                handle(piece[..count], cursor, steps[^1]);
                piece = piece[count..];
                index[^1] += count;
                cursor = cursor.Move(steps[^1], count);
                for (var axis = lengths.Length - 1; axis > 0 && index[axis] == lengths[axis]; axis--)
                {
                    index[axis - 1]++;
                    index[axis] = 0;
                    cursor = cursor.Move(steps[axis], -lengths[axis]).Move(steps[axis - 1], 1);
                }
            }
        }

        reader.Verify();
    }

    private Asset Bin(Asset cropped)
    {
        var bins = _window with { Source = _window.Region, Top = 0, Left = 0 };
        var numbers = new List<int>();
        var size = _window.Size.Length;
        var values = new double[cropped.FrameCount * size];
        for (var i = 0; i < cropped.FrameCount; i++)
        {
            var frame = values.AsSpan(numbers.Count * size, size);
            bins.Apply(cropped.Frame(i), frame);
            if (FrameFilter.Scan(frame) != FrameContents.Nothing)
            {
                numbers.Add(cropped.FrameNumbers.Span[i]);
            }
        }

        return cropped.WithFrames(numbers.ToArray(), values.AsMemory(0, numbers.Count * size));
    }

    private readonly record struct Cursor(int Slot, int Row, int Column)
    {
        public Cursor Move(Cursor step, int count) =>
            new(Slot + (step.Slot * count), Row + (step.Row * count), Column + (step.Column * count));
    }
}
