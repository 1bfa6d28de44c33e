using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;

namespace GridCV.Formats.Images;

/// <summary>FLIR's single images (FFF) and recordings (SEQ).</summary>
internal sealed class FlirFormat : FileFormat, IArrayFormat
{
    public override string Name => "a FLIR recording";

    public override string Family => "FLIR";

    public override IReadOnlyList<string> Extensions => [".fff", ".seq"];

    public override bool Recognises(FileHead head) => head.Bytes.StartsWith(FlirFrame.Signature);

    public IEnumerable<Variable> ReadVariables(ArrayFile arrays, ReadContext context)
    {
        var file = arrays.File;
        var frames = FlirFrame.AllIn(file);
        using var stream = file.Open();
        var obstacles = frames.DefaultIfEmpty(new()).Select(frame => FlirReader.Obstacle(frame, stream));
        return obstacles.OfType<string>().FirstOrDefault() is { } obstacle
            ? throw new UnsupportedFileException(obstacle, FlirReader.ExportThem)
            : [FlirReader.Read(frames, file, context)];
    }
}
