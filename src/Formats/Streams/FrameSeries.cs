using GridCV.Engine;
using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;

namespace GridCV.Formats.Streams;

/// <summary>
/// Builds one asset's stream from frames that are stored one by one, in cells or files, taken in rising order.
/// </summary>
internal sealed class FrameSeries(int capacity, ReadContext context)
{
    private FrameCollector? _collector;
    private int _last;

    public FrameSeries Add(int number, Variable frame, InputFile file)
    {
        _last = number <= Dataset.MaxFrameNumber
            ? number
            : throw file.Fault($"has more than {Dataset.MaxFrameNumber:N0} frames.");
        if (frame is not NumericArray array)
        {
            throw file.Fault($"holds {VariableFinder.Describe(frame)} where a frame belongs.");
        }

        // MATLAB users mark a missing frame with [], or with a lone NaN.
        if (array.Count == 0 || (array.Count == 1 && double.IsNaN(array.ReadAll()[0])))
        {
            return this;
        }

        var labelled = LabelledArray.OfFrame(LabelledArray.Readings(array, file, context), file, context);
        _collector ??= new FrameCollector(labelled.Size, capacity, context);
        if (labelled.Size != _collector.Source)
        {
            var hint = array.Name.EndsWith('}') ? $" If each cell is an asset, {AssetStream.WhichSideIsTime}" : "";
            throw file.Fault(
                $"holds a frame of {labelled.Size}{(array.Name is "" ? "" : $" in {array.Name}")}, " +
                $"but the frames before it are {_collector.Source}. All frames must have one size.{hint}");
        }

        using var reader = labelled.Array.Open();
        _collector.Add(number, reader, labelled.IsTransposed);
        reader.Verify();
        return this;
    }

    public AssetStream Finish(string name) =>
        new(_collector?.Finish(name) ?? new Asset(name, default, default), _collector?.Source, _last);
}
