using GridCV.Formats;
using static GridCV.Workflows.Options.Define;

namespace GridCV.Workflows.Options;

/// <summary>The options that say how data and lives are read.</summary>
internal static class ReadOptionTable
{
    private static readonly OptionDefinition<bool> Remaining =
        Switch("remaining", "LIVES holds the time left after each asset's last frame");

    private static readonly OptionDefinition<string> LivesVariable =
        Text("lives-var", "NAME", "The array, worksheet or column that holds the lives");

    private static readonly OptionDefinition<string> StatusColumn =
        Text("status-column", "COLUMN", "The column of LIVES that says which assets failed");

    private static readonly OptionDefinition<string> FailedValues =
        Text("failed-values", "LIST", "The values of that column that mean a failure");

    public static OptionTable<ReadOptions> All { get; } = new()
    {
        { Remaining, (o, on) => o with { Remaining = on } },
        { LivesVariable, (o, name) => o with { LivesVariable = name } },
        { StatusColumn, (o, column) => o with { StatusColumn = column } },
        { FailedValues, (o, values) => o with { FailedValues = values } },
        {
            Location("failures", "FILE", "A log of failures, with a machine and a time on each row"),
            (o, path) => o with { Failures = path }
        },
        {
            Location("replacements", "FILE", "A log of renewals without a failure"),
            (o, path) => o with { Replacements = path }
        },
        {
            Text("event-type", "LIST", "Keep only the logs' rows that hold one of these words"),
            (o, words) => o with { EventTypes = words }
        },
        {
            Repeated(Text("failures-where", "COLUMN=LIST", "Keep only these rows of the failures, such as type=CM,EM")),
            (o, filters) => o with { FailuresWhere = filters }
        },
        {
            Repeated(Text("replacements-where", "COLUMN=LIST", "Keep only these rows of the replacements")),
            (o, filters) => o with { ReplacementsWhere = filters }
        },
        {
            Text("log-asset-column", "COLUMN", "The logs' column that names the machine"),
            (o, column) => o with { LogAssetColumn = column }
        },
        {
            Text("log-time-column", "COLUMN", "The logs' column that holds the time of the event"),
            (o, column) => o with { LogTimeColumn = column }
        },
        {
            Text("log-from", "TIME", "The logs are complete from this time on"),
            (o, time) => o with { LogFrom = time }
        },
        {
            Text("log-to", "TIME", "The logs are complete up to this time"),
            (o, time) => o with { LogTo = time }
        },
        {
            Number("merge-within", "T", "One machine's events this close together are one"),
            (o, time) => o with { MergeWithin = time }
        },
        {
            Text("mode-column", "COLUMN", "The column of the lives or the logs that names the failure mode"),
            (o, column) => o with { ModeColumn = column }
        },
        {
            Choice<Renewal>("renews", "What a repair makes new") with { ShownDefault = "machine" },
            (o, renewal) => o with { Renews = renewal }
        },
        {
            Text("good-quality", "LIST", "The quality codes that mean a good reading"),
            (o, codes) => o with { GoodQuality = codes }
        },
        {
            Text("fail-when", "CONDITION", "An asset fails when this first holds: \"crack>=1.6\", failure=1"),
            (o, condition) => o with { FailWhen = condition }
        },
        {
            Location("attributes", "FILE", "A row per machine, of numbers, categories or a date of installation"),
            (o, path) => o with { Attributes = path }
        },
        {
            Text("missing-value", "LIST", "Numbers or words that mean no reading"),
            (o, codes) => o with { MissingValues = codes }
        },
        {
            Text("time-zone", "NAME", "The zone of times that name none, such as Europe/Berlin"),
            (o, zone) => o with { TimeZone = zone }
        },
        {
            Text("hour-meter", "COLUMN", "The column that counts running time, and may stand still or be reset"),
            (o, column) => o with { HourMeter = column }
        },
        {
            Text("tag-column", "COLUMN", "The column of a tag-and-value table that names each row's sensor"),
            (o, column) => o with { TagColumn = column }
        },
        {
            Text("value-column", "COLUMN", "The column of a tag-and-value table that holds the reading"),
            (o, column) => o with { ValueColumn = column }
        },
        {
            Text("var", "NAME", "The array or worksheet that holds the data"),
            (o, name) => o with { Variable = name }
        },
        {
            Text("axes", "LIST", "The array's axes, from assets,frames,rows,columns"),
            (o, axes) => o with { Axes = axes }
        },
        {
            Text("select", "LIST", "The assets to read, by position from 1, such as 1-400"),
            (o, assets) => o with { Select = assets }
        },
        {
            Number("frame-interval", "T", "The time between frames, in the lives' unit", 1),
            (o, interval) => o with { FrameInterval = interval }
        },
        {
            Switch("keep-zero-frames", "A frame of all zeros is a reading, not a gap"),
            (o, on) => o with { KeepZeroFrames = on }
        },
        {
            Text("crop", "ROWS,COLUMNS", "The region of each frame to keep, from 1, such as 10-49,20-39"),
            (o, region) => o with { Crop = region }
        },
        {
            Text("bin", "N", "Average blocks of N x N pixels, or of rows x columns such as 4x2"),
            (o, block) => o with { Bin = block }
        },
        {
            Text("names", "PATTERN", "How a file's name gives its asset and frame, such as \"{asset}_{frame}\""),
            (o, pattern) => o with { Names = pattern }
        },
        {
            Switch("picture", "Read a radiometric file's picture, not its temperatures"),
            (o, on) => o with { Picture = on }
        },
        {
            Number("emissivity", "F", "The emissivity to use in place of a radiometric file's own"),
            (o, emissivity) => o with { Emissivity = emissivity }
        },
        {
            Number("sample-rate", "HZ", "Each frame is a waveform with this many samples a second"),
            (o, rate) => o with { SampleRate = rate }
        },
        {
            Text("channels", "LIST", "The columns of a table to use, by position or name, such as 6-26"),
            (o, columns) => o with { Channels = columns }
        },
        {
            Text("asset-column", "COLUMN", "The column of a table that names the asset"),
            (o, column) => o with { AssetColumn = column }
        },
        {
            Text("time-column", "COLUMN", "The column of a table that holds the time, or none"),
            (o, column) => o with { TimeColumn = column }
        },
        {
            Number("time-step", "T", "The step of the grid that a table's times are put on"),
            (o, step) => o with { TimeStep = step }
        },
        {
            Choice<TimeUnit>("time-unit", "The unit that dates are counted in"),
            (o, unit) => o with { TimeUnit = unit }
        },
        {
            Switch("age-from-first-frame", "Each asset's first row or file is its frame 1"),
            (o, on) => o with { AgeFromFirstFrame = on }
        },
        {
            Choice<DataLayout>("layout", "What DATA is, if the guess is wrong"),
            (o, layout) => o with { Layout = layout }
        },
        {
            Choice<DateOrder>("date-order", "Settles dates such as 01/02/2024"),
            (o, order) => o with { DateOrder = order }
        },
        {
            Choice<DecimalMark>("decimal", "Settles numbers such as 1,234"),
            (o, mark) => o with { DecimalMark = mark }
        },
        {
            Value(
                "separator",
                "CHARACTER",
                "The character between the cells of DATA, or tab or space",
                "one character, or tab or space",
                ParseSeparator),
            (o, separator) => o with { Separator = separator }
        },
        {
            Text("encoding", "NAME", "The encoding of text that is not Unicode") with { ShownDefault = "windows-1252" },
            (o, name) => o with { Encoding = name }
        },
    };

    /// <summary>The options for data whose lives are not read.</summary>
    public static IEnumerable<OptionDefinition> WithoutLives =>
        All.ExceptBy([Remaining.Key, LivesVariable.Key, StatusColumn.Key, FailedValues.Key], option => option.Key);

    private static char ParseSeparator(string text) => text switch
    {
        "tab" or @"\t" => '\t',
        "space" => ' ',
        "comma" => ',',
        "semicolon" => ';',
        [not ('"' or '\n' or '\r') and var only] => only,
        _ => throw new FormatException(),
    };
}
