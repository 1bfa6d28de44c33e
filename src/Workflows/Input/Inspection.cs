using System.Text.Json.Nodes;
using GridCV.Engine;
using GridCV.Formats;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Workflows.Input;

namespace GridCV.Workflows;

/// <summary>What was read from the data, and every guess that was made.</summary>
public sealed class Inspection
{
    internal Inspection(Fleet fleet, IReadOnlyList<string> notices)
    {
        Fleet = fleet;
        foreach (var asset in fleet.Assets)
        {
            Accumulate(asset.Values.Span);
            ObservedFrames += asset.FrameCount;
            Gaps += asset.FrameCount == 0 ? 0 : asset.LastFrame - asset.FrameCount;
        }

        Lives = [.. fleet.Assets.Select(asset => asset.Life).OfType<double>().Order()];
        AssetsWithoutFrames = [.. fleet.Assets.Where(asset => asset.FrameCount == 0).Select(asset => asset.Name)];
        var names = Words.Some(AssetsWithoutFrames);
        Notices = AssetsWithoutFrames.Count == 0
            ? notices
            : [.. notices, $"Other commands will refuse this data, since these assets have no frames: {names}."];
    }

    /// <summary>What the data was taken to be, in words.</summary>
    public string Source => Fleet.Source;

    /// <summary>The assets that were read, including any that have no frames.</summary>
    public IReadOnlyList<Asset> Assets => Fleet.Assets;

    /// <summary>The rows of a frame; for a sensor table, its channels.</summary>
    public int Rows => Fleet.Size.Rows;

    /// <summary>The columns of a frame; 1 for a sensor table.</summary>
    public int Columns => Fleet.Size.Columns;

    /// <summary>The names of a sensor table's channels. Null for images.</summary>
    public IReadOnlyList<string>? Channels => Fleet.Channels;

    /// <summary>The frames of all assets that were observed.</summary>
    public long ObservedFrames { get; }

    /// <summary>The frames that are missing before an asset's last observed one.</summary>
    public long Gaps { get; }

    /// <summary>The single entries that are missing from observed frames.</summary>
    public long MissingValues { get; private set; }

    /// <summary>The known lives, from the shortest.</summary>
    public IReadOnlyList<double> Lives { get; }

    /// <summary>The number of assets that have not failed.</summary>
    public int Censored => Assets.Count(asset => !asset.Failed);

    /// <summary>The names of the assets that have no frames.</summary>
    public IReadOnlyList<string> AssetsWithoutFrames { get; }

    /// <summary>The guesses that matter, and whatever else the user should know.</summary>
    public IReadOnlyList<string> Notices { get; }

    /// <summary>The notices that are doubts about the records, such as lives that look wrong.</summary>
    public IReadOnlyList<string> Cautions => [.. Fleet.Cautions.Select(caution => caution.ToString())];

    /// <summary>Everything that reading had to decide, including what was too ordinary for a notice.</summary>
    public IReadOnlyList<Guess> Guesses => Fleet.Guesses;

    internal Fleet Fleet { get; }

    internal double Sum { get; private set; }

    internal double Min { get; private set; } = double.PositiveInfinity;

    internal double Max { get; private set; } = double.NegativeInfinity;

    internal int Groups => Assets.Select(asset => asset.Group).OfType<string>().Distinct().Count();

    internal double MedianLife => (Lives[(Lives.Count - 1) / 2] + Lives[Lives.Count / 2]) / 2;

    /// <summary>What <c>gridcv inspect --json</c> prints.</summary>
    public JsonObject ToJson() => InspectionJson.Of(this);

    private void Accumulate(ReadOnlySpan<double> values)
    {
        var sum = 0.0;
        var min = Min;
        var max = Max;
        var missing = 0;
        foreach (var value in values)
        {
            if (double.IsNaN(value))
            {
                missing++;
                continue;
            }

            sum += value;
            min = double.MinNative(min, value);
            max = double.MaxNative(max, value);
        }

        Sum += sum;
        Min = min;
        Max = max;
        MissingValues += missing;
    }
}
