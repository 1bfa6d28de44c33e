using GridCV.Engine;
using GridCV.Formats.Options;

namespace GridCV.Formats;

/// <summary>
/// How to read data and lives. Each property is the command-line option of the same name, and each is optional.
/// </summary>
public sealed record ReadOptions
{
    /// <summary>The array or worksheet that holds the data, when the file holds several that fit.</summary>
    public string? Variable { get; init; }

    /// <summary>The array, worksheet or column that holds the lives, when the file holds several that fit.</summary>
    public string? LivesVariable { get; init; }

    /// <summary>
    /// The array's axes, such as <c>assets,frames,rows,columns</c>. With a file per asset, the axes of one file.
    /// </summary>
    public string? Axes { get; init; }

    /// <summary>The assets to read, by position from 1, such as <c>1-400</c> or <c>1-10,15</c>.</summary>
    public string? Select { get; init; }

    /// <summary>The time between frames, in the lives' unit.</summary>
    public double? FrameInterval { get; init; }

    /// <summary>
    /// The columns of a table to use, by position from 1 or by name, such as <c>6-26</c> or <c>temp,speed</c>.
    /// </summary>
    public string? Channels { get; init; }

    /// <summary>The lives file holds the time left after each asset's last frame.</summary>
    public bool Remaining { get; init; }

    /// <summary>A frame of all zeros is a reading, not a gap.</summary>
    public bool KeepZeroFrames { get; init; }

    /// <summary>
    /// The rows and the columns of each frame to keep, from 1 and inclusive, such as <c>10-49,20-39</c>.
    /// </summary>
    public string? Crop { get; init; }

    /// <summary>
    /// The block of pixels to average into one, after cropping: <c>4</c>, or rows by columns as <c>4x2</c>.
    /// </summary>
    public string? Bin { get; init; }

    /// <summary>
    /// How a file's name or path gives its asset and frame, with <c>{asset}</c>, <c>{frame}</c>, <c>{time}</c> and
    /// <c>*</c>. Files that do not fit are skipped.
    /// </summary>
    public string? Names { get; init; }

    /// <summary>Reads a radiometric file's picture, and not its temperatures.</summary>
    public bool Picture { get; init; }

    /// <summary>The emissivity to use in place of a radiometric file's own: above 0, and at most 1.</summary>
    public double? Emissivity { get; init; }

    /// <summary>Each frame is a waveform with this many samples a second.</summary>
    public double? SampleRate { get; init; }

    /// <summary>What the data is, where that cannot be told from it.</summary>
    public DataLayout? Layout { get; init; }

    /// <summary>The column of a table that names the asset, by position from 1 or by name.</summary>
    public string? AssetColumn { get; init; }

    /// <summary>The column of a table that holds the time, by position from 1 or by name.</summary>
    public string? TimeColumn { get; init; }

    /// <summary>The step of the grid that a table's times are put on, in the time column's unit.</summary>
    public double? TimeStep { get; init; }

    /// <summary>The unit that dates and times of day are counted in.</summary>
    public TimeUnit? TimeUnit { get; init; }

    /// <summary>
    /// Each asset's first reading or file is its frame 1, whatever its time or number. Dates always count so.
    /// </summary>
    public bool AgeFromFirstFrame { get; init; }

    /// <summary>How to read dates such as 01/02/2024.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>How to read numbers such as 1,234.</summary>
    public DecimalMark? DecimalMark { get; init; }

    /// <summary>
    /// The character between the cells of the data's text files. A space stands for any run of blanks.
    /// </summary>
    public char? Separator { get; init; }

    /// <summary>The encoding of text files that are neither UTF-8 nor UTF-16, such as <c>shift_jis</c>.</summary>
    public string? Encoding { get; init; }

    /// <summary>Numbers or words that mean no reading, such as <c>-999,Bad</c>.</summary>
    public string? MissingValues { get; init; }

    /// <summary>The zone of times that name none, such as <c>Europe/Berlin</c>.</summary>
    public string? TimeZone { get; init; }

    /// <summary>The column of the lives that says which assets failed, by position from 1 or by name.</summary>
    public string? StatusColumn { get; init; }

    /// <summary>The values of the status column that mean a failure. Any other means still running.</summary>
    public string? FailedValues { get; init; }

    /// <summary>
    /// A log of failures, with a machine and a time on each row. It stands in for the lives, and cuts each machine's
    /// record into runs.
    /// </summary>
    public string? Failures { get; init; }

    /// <summary>A log of renewals without a failure, in the same form.</summary>
    public string? Replacements { get; init; }

    /// <summary>Keeps only the logs' rows that hold one of these words, such as <c>comp1,comp2</c>.</summary>
    public string? EventTypes { get; init; }

    /// <summary>
    /// Keeps only the rows of <see cref="Failures"/> that meet every one of these, such as <c>worktype=CM,EM</c> or
    /// <c>status!=CAN</c>.
    /// </summary>
    public IReadOnlyList<string>? FailuresWhere { get; init; }

    /// <summary>The same for <see cref="Replacements"/>, which may be the same file.</summary>
    public IReadOnlyList<string>? ReplacementsWhere { get; init; }

    /// <summary>The logs' column that names the machine. Of a list, each log takes the first that it has.</summary>
    public string? LogAssetColumn { get; init; }

    /// <summary>The logs' column that holds the time of the event, or a list likewise.</summary>
    public string? LogTimeColumn { get; init; }

    /// <summary>The time from which the logs are complete. Earlier events and readings are left out.</summary>
    public string? LogFrom { get; init; }

    /// <summary>The time up to which the logs are complete. A machine without an event ran until then.</summary>
    public string? LogTo { get; init; }

    /// <summary>
    /// One machine's events this close together are one, at the earliest time, and a failure if any of them is.
    /// </summary>
    public double? MergeWithin { get; init; }

    /// <summary>The column of the lives or the logs that names each failure's mode.</summary>
    public string? ModeColumn { get; init; }

    /// <summary>What a repair makes new, where failures have modes. By default it is the machine.</summary>
    public Renewal? Renews { get; init; }

    /// <summary>The quality codes of a tag-and-value table that mean a good reading, such as <c>192,216</c>.</summary>
    public string? GoodQuality { get; init; }

    /// <summary>
    /// A condition such as <c>crack&gt;=1.6</c> or <c>failure=1</c>. It stands in for the lives: an asset fails when it
    /// first holds.
    /// </summary>
    public string? FailWhen { get; init; }

    /// <summary>A table with a row per machine, of numbers, categories or the date of installation.</summary>
    public string? Attributes { get; init; }

    /// <summary>The column of a table that counts running time. It may stand still or be reset.</summary>
    public string? HourMeter { get; init; }

    /// <summary>The column of a tag-and-value table that names each row's sensor.</summary>
    public string? TagColumn { get; init; }

    /// <summary>The column of a tag-and-value table that holds the reading.</summary>
    public string? ValueColumn { get; init; }

    /// <summary>With a log, reads only each machine's current run, under the machine's name, for predicting.</summary>
    public bool CurrentRunsOnly { get; init; }

    /// <summary>The time that a forecast is made from. Later events do not count.</summary>
    internal string? AsOf { get; init; }

    /// <summary>What writes each table that is no file, such as a query's result, by its name as a path.</summary>
    internal IReadOnlyDictionary<string, Action<Stream>>? Exports { get; init; }

    /// <summary>How the training data was read, when this data is for a model.</summary>
    internal TrainingSettings? Training { get; private init; }

    /// <summary>
    /// These options, with whatever they leave unset taken from how the model's training data was read.
    /// </summary>
    public ReadOptions For(Model model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return For(TrainingSettings.Of(model));
    }

    internal ReadOptions For(TrainingSettings training) => this with
    {
        Training = training,
        Crop = Crop ?? training[MetadataKeys.Crop],
        Bin = Bin ?? training[MetadataKeys.Bin],
        Names = Names ?? training[MetadataKeys.Names],
        Picture = Picture || training[MetadataKeys.Picture] is not null,
        Emissivity = Emissivity ?? training.Number(MetadataKeys.Emissivity),
        MissingValues = MissingValues ?? training[MetadataKeys.MissingValues],
        TimeZone = TimeZone ?? training[MetadataKeys.TimeZone],
        HourMeter = HourMeter ?? training[MetadataKeys.HourMeter],
        EventTypes = EventTypes ?? training[MetadataKeys.EventTypes],
        MergeWithin = MergeWithin ?? training.Number(MetadataKeys.MergeWithin),
        Renews = Renews ?? training.Choice<Renewal>(MetadataKeys.Renews),
        KeepZeroFrames = KeepZeroFrames || training[MetadataKeys.KeepZeroFrames] is not null,
        AgeFromFirstFrame = AgeFromFirstFrame || training[MetadataKeys.AgeFromFirstFrame] is not null,
        TimeUnit = TimeUnit ?? training.Choice<TimeUnit>(MetadataKeys.TimeUnit),
    };
}
