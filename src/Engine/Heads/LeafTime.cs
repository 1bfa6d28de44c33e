namespace GridCV.Engine.Heads;

/// <summary>
/// A time left in 16 bits. From the top: five for its interval, one for whether it is a failure, and ten for the
/// fraction of that interval.
/// </summary>
internal readonly record struct LeafTime(ushort Bits)
{
    private const int FractionMask = (1 << 10) - 1;
    private const int FailedBit = 1 << 10;
    private const int IntervalShift = 11;

    public int Interval => Bits >> IntervalShift;

    public bool Failed => (Bits & FailedBit) != 0;

    public double Fraction => (Bits & FractionMask) * (1.0 / FractionMask);

    public static LeafTime Of(int interval, bool failed, double fraction) =>
        new((ushort)((interval << IntervalShift) | (failed ? FailedBit : 0)
            | (int)Math.Round(fraction * FractionMask)));
}
