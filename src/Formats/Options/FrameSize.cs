namespace GridCV.Formats.Options;

/// <summary>The rows and columns of a frame.</summary>
internal readonly record struct FrameSize(int Rows, int Columns)
{
    public int Length => Rows * Columns;

    public override string ToString() => $"{Rows} x {Columns}";
}
