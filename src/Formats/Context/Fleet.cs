using System.Collections.ObjectModel;
using System.Globalization;
using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;

namespace GridCV.Formats.Context;

/// <summary>Data as it was read. Unlike a <see cref="Dataset"/>, it may hold assets with no frames.</summary>
/// <param name="Source">What the data was taken to be, in words.</param>
/// <param name="Size">The size of a frame after cropping and binning.</param>
/// <param name="Assets">The selected assets.</param>
/// <param name="Names">
/// The name of every asset in the source, selected or not. Null when they are named by position.
/// </param>
/// <param name="Count">The number of assets in the source, selected or not.</param>
internal sealed record Fleet(
    string Source, FrameSize Size, IReadOnlyList<Asset> Assets, IReadOnlyList<string>? Names, int Count)
{
    /// <summary>The length of the longest stream, counting the gaps at its end.</summary>
    public int Frames { get; init; }

    public string? Axes { get; init; }

    /// <summary>The timeline of a source that states times, such as a table.</summary>
    public Timeline? SourceTimeline { get; init; }

    public Timeline Timeline => SourceTimeline ?? new(1, 0);

    public IReadOnlyList<string>? Channels { get; init; }

    /// <summary>
    /// The frame of each asset's last table row, which shows that it was running even if the row is empty.
    /// </summary>
    public IReadOnlyList<int>? LastRows { get; init; }

    public IReadOnlyDictionary<string, string> Metadata { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>Which run of which machine each asset is. Null unless a log cut the machines into runs.</summary>
    public IReadOnlyList<Run>? Runs { get; init; }

    /// <summary>Null unless the data has dates.</summary>
    public AssetCalendar? Calendar { get; init; }

    /// <summary>The unit of ages and lives, if it is known.</summary>
    public TimeUnit? Unit { get; init; }

    /// <summary>The age at each asset's last table row, before it was rounded to the grid.</summary>
    public IReadOnlyList<double>? LastRowAges { get; init; }

    /// <summary>The header of the table's column that names the assets.</summary>
    public string? AssetColumn { get; init; }

    public IReadOnlyList<Guess> Guesses { get; init; } = [];

    /// <summary>The doubts about the records.</summary>
    public IReadOnlyList<Caution> Cautions { get; init; } = [];

    /// <summary>The machines that lack something that the model was trained with, such as a log.</summary>
    public IReadOnlySet<string> WithUnknownInputs { get; init; } = ReadOnlySet<string>.Empty;

    /// <summary>When each asset had the age 0, for a table whose times are numbers on one clock.</summary>
    public IReadOnlyList<double>? NumberedStarts { get; init; }

    /// <summary>When the asset at a position had the age 0, on the fleet's clock and in the unit of the ages.</summary>
    public double StartOf(int asset) =>
        Calendar is { } calendar ? calendar.Origins[asset] / calendar.SecondsPerUnit : NumberedStarts?[asset] ?? 0;

    /// <summary>A time on that clock, as a date or a number.</summary>
    public string DescribeTime(double time) =>
        Calendar?.DateAt(0, time - StartOf(0)) is { } date
            ? date.ToString(
                Calendar.SecondsPerUnit < 86_400 ? "yyyy-MM-dd HH:mm" : "yyyy-MM-dd", CultureInfo.InvariantCulture)
            : Words.Number(Math.Round(time, 6));

    /// <summary>A length of time, with the unit if that is known.</summary>
    public string DescribeLength(double time) =>
        Words.WithUnit(Words.Figure(time), Unit is { } unit ? Messages.Names.Of(unit) : null);

    public Dataset ToDataset() => new(Size.Rows, Size.Columns, Assets)
    {
        FrameInterval = Timeline.Interval,
        TimeOffset = Timeline.Offset,
        Channels = Channels,
        Metadata = Metadata,
    };
}
