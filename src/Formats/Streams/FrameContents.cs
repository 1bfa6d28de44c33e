namespace GridCV.Formats.Streams;

/// <summary>The kinds of value that a frame holds.</summary>
[Flags]
internal enum FrameContents : byte
{
    Nothing = 0,
    Number = 1,
    NonZero = 2,
    Infinity = 4,
}
