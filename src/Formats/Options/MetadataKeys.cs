using GridCV.Engine;

namespace GridCV.Formats.Options;

/// <summary>The keys of <see cref="Dataset.Metadata"/>. Model files hold them, so they never change.</summary>
internal static class MetadataKeys
{
    public const string Axes = "axes";
    public const string MatlabAxes = "matlabAxes";
    public const string Variable = "variable";
    public const string ImageChannels = "imageChannels";
    public const string Crop = "crop";
    public const string Bin = "bin";
    public const string SourceSize = "sourceSize";
    public const string KeepZeroFrames = "keepZeroFrames";
    public const string FilesCountFromZero = "filesCountFromZero";
    public const string AgeFromFirstFrame = "ageFromFirstFrame";
    public const string AssetColumn = "assetColumn";
    public const string TimeColumn = "timeColumn";
    public const string ChannelPositions = "channelPositions";
    public const string TableWidth = "tableWidth";
    public const string TimeStep = "timeStep";
    public const string TimeUnit = "timeUnit";
    public const string DateOrder = "dateOrder";
    public const string MissingValues = "missingValues";
    public const string TimeZone = "timeZone";
    public const string HourMeter = "hourMeter";
    public const string TagColumn = "tagColumn";
    public const string ValueColumn = "valueColumn";
    public const string EventTypes = "eventTypes";
    public const string HasRuns = "hasRuns";
    public const string FailuresWhere = "failuresWhere";
    public const string ReplacementsWhere = "replacementsWhere";
    public const string LogAssetColumn = "logAssetColumn";
    public const string LogTimeColumn = "logTimeColumn";
    public const string MergeWithin = "mergeWithin";
    public const string ModeColumn = "modeColumn";
    public const string Modes = "modes";
    public const string PlacedByTimes = "placedByTimes";
    public const string Renews = "renews";
    public const string GoodQuality = "goodQuality";
    public const string Names = "names";
    public const string Picture = "picture";
    public const string Temperatures = "temperatures";
    public const string Emissivity = "emissivity";
    public const string PeakBlock = "peakBlock";
    public const string DatedFrames = "datedFrames";
    public const string SampleRate = "sampleRate";
    public const string SegmentLength = "segmentLength";
    public const string Sensors = "sensors";
    public const string SensorColumns = "sensorColumns";
    public const string SnapshotWidth = "snapshotWidth";
}
