namespace GridCV.Engine.Data;

/// <summary>Converts between frame numbers and times in the lives' unit.</summary>
internal readonly record struct Timeline(double Interval, double Offset)
{
    public double TimeOf(int frameNumber) => (frameNumber * Interval) + Offset;

    /// <summary>
    /// The last frame taken by this time. The small allowance keeps 0.3 / 0.1 from rounding down to 2.
    /// </summary>
    public int FrameAt(double time) =>
        (int)Math.Clamp(Math.Floor(((time - Offset) / Interval) + 1e-9), 0, int.MaxValue);
}
