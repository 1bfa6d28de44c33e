using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Preparing;

/// <summary>
/// Treats readings of a table as missing when they cannot be real: a short run of impossible values, or a sensor that
/// is stuck. A step that lasts, and whose readings go on changing, is real and stays.
/// </summary>
/// <param name="Limits">Those of each channel, in the data's own units.</param>
internal sealed record ChannelScreen(ChannelLimits[] Limits) : PreparationStep
{
    /// <summary>A run of impossible values that ends within this many rows is a dropout.</summary>
    public const int MaxDropout = 10;

    /// <summary>For a model that knows only each channel's mean and standard deviation.</summary>
    public static ChannelScreen Around(ChannelScaling scaling, int channels)
    {
        const double Reach = 3.5;
        ChannelLimits LimitsOf(int kept) => new(
            scaling.Means[kept] - (Reach * scaling.Scales[kept]),
            scaling.Means[kept] + (Reach * scaling.Scales[kept]),
            IsContinuous: true,
            StuckAfter: 0);
        return new ChannelScreen([.. Enumerable.Range(0, channels).Select(
            channel =>
                Array.IndexOf(scaling.Kept, channel) is >= 0 and var kept ? LimitsOf(kept) : ChannelLimits.Unknown)]);
    }

    public override bool Fits(int rows, int columns) => columns == 1 && Limits.Length == rows && !Limits.Contains(null);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Asset Apply(Asset stream, int count, bool inScratch)
    {
        var channels = Limits.Length;
        var values = stream.Values.Span[..(count * channels)];
        Memory<double> screened = default;
        for (var channel = 0; channel < channels; channel++)
        {
            var readings = new Readings(values, channel, channels, Limits[channel]);
            var isClean = Limits[channel] == ChannelLimits.Unknown || readings.IsClean();
            for (var position = isClean ? count : 0; position < count;)
            {
                var (from, end) = readings.RunFrom(position);
                if (from < end && screened.IsEmpty)
                {
                    screened = Scratch.OrHeap(values.Length, inScratch);
                    values.CopyTo(screened.Span);
                }

                for (; from < end; from++)
                {
                    screened.Span[(from * channels) + channel] = double.NaN;
                }

                position = end;
            }
        }

        return screened.IsEmpty ? stream.FirstFrames(count) : stream.WithFrames(stream.FrameNumbers[..count], screened);
    }

    /// <summary>Only the run that the newest frame belongs to can be judged differently later.</summary>
    public override bool IsRevised(Asset stream, int count, int laterCount)
    {
        for (var channel = 0; channel < Limits.Length; channel++)
        {
            if (Limits[channel] != ChannelLimits.Unknown
                && ReadingsOf(stream, channel, count).Screens(count - 1)
                != ReadingsOf(stream, channel, laterCount).Screens(count - 1))
            {
                return true;
            }
        }

        return false;
    }

    public override Warnings FlagsAt(Asset stream, int count)
    {
        var flags = Warnings.None;
        var newest = stream.Frame(count - 1);
        for (var channel = 0; channel < Limits.Length; channel++)
        {
            flags |= Limits[channel].HasLeftItsConstant(newest[channel]) ? Warnings.Unlike : Warnings.None;
            if (Limits[channel].IsImpossible(newest[channel]))
            {
                var isNew = count - ReadingsOf(stream, channel, count).StartOf(count - 1) <= MaxDropout;
                flags |= isNew ? Warnings.Jump : Warnings.None;
            }
        }

        return flags;
    }

    private Readings ReadingsOf(Asset stream, int channel, int count) =>
        new(stream.Values.Span[..(count * Limits.Length)], channel, Limits.Length, Limits[channel]);

    /// <summary>One channel of a stream, divided into runs: of impossible values, or else of equal ones.</summary>
    private readonly ref struct Readings(ReadOnlySpan<double> values, int channel, int channels, ChannelLimits limits)
    {
        private readonly ReadOnlySpan<double> _values = values;
        private readonly int _count = values.Length / channels;

        private double this[int position] => _values[(position * channels) + channel];

        public bool Screens(int position) => RunFrom(StartOf(position)).From <= position;

        /// <summary>A quick check that nothing is screened: no reading is impossible, and no run is long.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public bool IsClean()
        {
            var (lowest, highest) = limits.Possible();
            var stuckAfter = limits.StuckAfter > 0 ? limits.StuckAfter : int.MaxValue;
            var previous = double.NaN;
            for (int i = channel, run = 0; i < _values.Length; i += channels)
            {
                var value = _values[i];
                run = (run & -Convert.ToInt32(value == previous)) + 1;
                previous = value;
                if (value < lowest || value > highest || run >= stuckAfter)
                {
                    return false;
                }
            }

            return true;
        }

        public int StartOf(int position)
        {
            while (position > 0 && Continues(position))
            {
                position--;
            }

            return position;
        }

        /// <summary>
        /// The end of the run that starts at a position, and from where it is screened: its end, if nowhere.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public (int From, int End) RunFrom(int start)
        {
            var end = start + 1;
            var isConstant = true;
            while (end < _count && Continues(end))
            {
                isConstant &= this[end] == this[start];
                end++;
            }

            var length = end - start;
            if (!limits.IsImpossible(this[start]))
            {
                return (limits.StuckAfter > 0 && length >= limits.StuckAfter ? start + 1 : end, end);
            }

            // A run that has not ended may be a real step. It is a fault if it is a code, or a live sensor that froze.
            var isDropout = end < _count && length <= MaxDropout && !limits.AreClose(this[end - 1], this[end]);
            var isFrozen = isConstant && (ChannelLimits.IsCode(this[start]) || (length > 2 && limits.StuckAfter > 0));
            return (isDropout || isFrozen ? start : end, end);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private bool Continues(int position) =>
            this[position] == this[position - 1]
            || (limits.IsImpossible(this[position - 1]) && limits.IsImpossible(this[position]));
    }
}
