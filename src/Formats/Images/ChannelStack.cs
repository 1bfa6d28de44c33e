using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Parsing;

namespace GridCV.Formats.Images;

/// <summary>
/// One axis of an image stack, under its usual letter: T time, Z depth, C channel, Y row, X column, S sample.
/// </summary>
internal readonly record struct StackAxis(char Letter, int Length);

/// <summary>
/// An image stack with several planes at each time, such as a hyperstack of ImageJ. A frame is the planes of one time,
/// one below the other.
/// </summary>
internal sealed class ChannelStack
{
    private readonly List<StackAxis> _axes;
    private readonly bool _isColour;

    /// <summary>Positions in <see cref="_axes"/>; the time is -1 for a stack of one frame.</summary>
    private readonly int _time;
    private readonly List<int> _channels;

    /// <param name="axes">The axes in the order of the values, with one Y and one X.</param>
    /// <param name="isColour">True when the last axis holds colours.</param>
    /// <param name="context">The read.</param>
    public ChannelStack(List<StackAxis> axes, bool isColour, ReadContext context)
    {
        _axes = axes;
        _isColour = isColour;
        _channels = [.. Enumerable.Range(0, axes.Count - (isColour ? 1 : 0))
            .Where(axis => axes[axis] is { Letter: not ('Y' or 'X'), Length: > 1 })];
        _time = _channels.Where(axis => axes[axis].Letter is not ('C' or 'S'))
            .OrderBy(axis => axes[axis].Letter != 'T').FirstOrDefault(-1);

        // Writers call the pages of a plain stack channels unless they are told otherwise.
        if (_channels is [var only] && axes[only].Letter == 'C' && only < IndexOf('Y') && Selection(context) is null)
        {
            _time = only;
        }

        _channels.Remove(_time);
    }

    /// <summary>The planes at each time.</summary>
    public int Channels => (int)Limits.Count([.. _channels.Select(axis => _axes[axis].Length)], 1);

    private int Frames => _time < 0 ? 1 : _axes[_time].Length;

    /// <summary>The frames, of the channels that the user chose or else of all.</summary>
    /// <param name="open">Reads the stack's values, and can skip backwards.</param>
    /// <param name="file">The file.</param>
    /// <param name="context">The read.</param>
    public NumericArray ToArray(Func<ValueReader> open, InputFile file, ReadContext context)
    {
        var chosen = Choose(file, context);
        var size = Limits.Frame((long)chosen.Length * _axes[IndexOf('Y')].Length, _axes[IndexOf('X')].Length);
        int[] frame = _isColour ? [size.Rows, size.Columns, _axes[^1].Length] : [size.Rows, size.Columns];
        return new NumericArray(
            "", Frames > 1 ? [Frames, .. frame] : frame, ColumnMajor: false, () => new Rows(this, chosen, open()))
        {
            IsColour = _isColour,
        };
    }

    private static string? Selection(ReadContext context) =>
        context.Options.Channels ?? context.Training?[MetadataKeys.ImageChannels];

    private int[] Choose(InputFile file, ReadContext context)
    {
        if (Selection(context) is not { } text)
        {
            context.Guesses.Add(
                file,
                $"a frame is taken as {Channels} channels, one below the other",
                "it has that many planes at each time",
                ReadKeys.Channels);
            return [.. Enumerable.Range(0, Channels)];
        }

        context.SaveSetting(MetadataKeys.ImageChannels, text);
        return PositionRanges.TryParse(text) is { } ranges && ranges.Last <= Channels
            ? [.. ranges.Positions().Distinct()]
            : throw file.Fault(
                $"has the channels 1-{Channels}, but {ReadKeys.Channels} is {Words.Quote(text)}. Give their numbers.");
    }

    private int IndexOf(char letter) => _axes.FindIndex(axis => axis.Letter == letter);

    /// <summary>The values from one position on an axis to the next.</summary>
    private long StepOf(int axis) => _axes.Skip(axis + 1).Aggregate(1L, (step, later) => step * later.Length);

    private long StartOf(long frame, int channel)
    {
        var start = _time < 0 ? 0 : frame * StepOf(_time);
        foreach (var axis in Enumerable.Reverse(_channels))
        {
            channel = Math.DivRem(channel, _axes[axis].Length, out var position);
            start += position * StepOf(axis);
        }

        return start;
    }

    /// <summary>Gathers the values row by row.</summary>
    private sealed class Rows(ChannelStack stack, int[] chosen, ValueReader source) : ValueReader
    {
        private readonly int _height = stack._axes[stack.IndexOf('Y')].Length;
        private readonly long _rowStep = stack.StepOf(stack.IndexOf('Y'));
        private readonly int _width = stack._axes[stack.IndexOf('X')].Length
            * (stack._isColour ? stack._axes[^1].Length : 1);
        private readonly int _step = stack._isColour ? 1 : (int)stack.StepOf(stack.IndexOf('X'));
        private double[] _buffer = [];
        private long _position;
        private long _sourcePosition;

        public override void Read(Span<double> destination)
        {
            while (!destination.IsEmpty)
            {
                var (rows, column) = Math.DivRem(_position, _width);
                var (planes, row) = Math.DivRem(rows, _height);
                var (frame, channel) = Math.DivRem(planes, chosen.Length);
                var count = (int)Math.Min(destination.Length, _width - column);
                var start = stack.StartOf(frame, chosen[channel]) + (row * _rowStep) + (column * _step);
                var span = ((count - 1) * _step) + 1;
                _buffer = _buffer.Length < span ? new double[span] : _buffer;
                source.Skip(start - _sourcePosition);
                source.Read(_buffer.AsSpan(0, span));
                _sourcePosition = start + span;
                for (var i = 0; i < count; i++)
                {
                    destination[i] = _buffer[i * _step];
                }

                destination = destination[count..];
                _position += count;
            }
        }

        public override void Skip(long count) => _position += count;

        public override void Dispose()
        {
            source.Dispose();
            base.Dispose();
        }
    }
}
