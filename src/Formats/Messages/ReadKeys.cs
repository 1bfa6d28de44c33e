using GridCV.Engine;

namespace GridCV.Formats.Messages;

/// <summary>The options that messages about reading refer to.</summary>
internal static class ReadKeys
{
    public static readonly OptionKey AgeFromFirstFrame = new("age-from-first-frame");
    public static readonly OptionKey AsOf = new("as-of");
    public static readonly OptionKey AssetColumn = new("asset-column");
    public static readonly OptionKey Attributes = new("attributes");
    public static readonly OptionKey Axes = new("axes");
    public static readonly OptionKey Bin = new("bin");
    public static readonly OptionKey Channels = new("channels");
    public static readonly OptionKey Crop = new("crop");
    public static readonly OptionKey DateOrder = new("date-order");
    public static readonly OptionKey DecimalMark = new("decimal");
    public static readonly OptionKey Emissivity = new("emissivity");
    public static readonly OptionKey Encoding = new("encoding");
    public static readonly OptionKey EventTypes = new("event-type");
    public static readonly OptionKey FailWhen = new("fail-when");
    public static readonly OptionKey FailedValues = new("failed-values");
    public static readonly OptionKey Failures = new("failures");
    public static readonly OptionKey FailuresWhere = new("failures-where");
    public static readonly OptionKey FrameInterval = new("frame-interval");
    public static readonly OptionKey GoodQuality = new("good-quality");
    public static readonly OptionKey HourMeter = new("hour-meter");
    public static readonly OptionKey KeepZeroFrames = new("keep-zero-frames");
    public static readonly OptionKey Layout = new("layout");
    public static readonly OptionKey Lives = new("lives");
    public static readonly OptionKey LivesVariable = new("lives-var");
    public static readonly OptionKey LogAssetColumn = new("log-asset-column");
    public static readonly OptionKey LogFrom = new("log-from");
    public static readonly OptionKey LogTimeColumn = new("log-time-column");
    public static readonly OptionKey LogTo = new("log-to");
    public static readonly OptionKey MergeWithin = new("merge-within");
    public static readonly OptionKey MissingValues = new("missing-value");
    public static readonly OptionKey ModeColumn = new("mode-column");
    public static readonly OptionKey Names = new("names");
    public static readonly OptionKey Picture = new("picture");
    public static readonly OptionKey Remaining = new("remaining");
    public static readonly OptionKey Renews = new("renews");
    public static readonly OptionKey Replacements = new("replacements");
    public static readonly OptionKey ReplacementsWhere = new("replacements-where");
    public static readonly OptionKey SampleRate = new("sample-rate");
    public static readonly OptionKey Select = new("select");
    public static readonly OptionKey Separator = new("separator");
    public static readonly OptionKey StatusColumn = new("status-column");
    public static readonly OptionKey TagColumn = new("tag-column");
    public static readonly OptionKey TimeColumn = new("time-column");
    public static readonly OptionKey TimeStep = new("time-step");
    public static readonly OptionKey TimeUnit = new("time-unit");
    public static readonly OptionKey TimeZone = new("time-zone");
    public static readonly OptionKey ValueColumn = new("value-column");
    public static readonly OptionKey Variable = new("var");
}
