using System.CommandLine;
using GridCV.Engine;
using GridCV.Formats;

namespace GridCV.Cli;

/// <summary>Whether a command takes <c>--lives</c>.</summary>
internal enum LivesUse
{
    None,
    Optional,
    Required,
}

/// <summary>The DATA argument and the options that say how to read it, which every command that reads data shares.</summary>
internal sealed class InputOptions(LivesUse use)
{
    private readonly Option<string> _lives = Flag.Path(
        "--lives",
        "LIVES",
        "A table with the columns asset and life, and perhaps failed and group; or one life per asset; or last-frame",
        required: use == LivesUse.Required);

    private readonly Option<bool> _remaining = Flag.Switch(
        "--remaining", "LIVES holds the time left after each asset's last frame");
    private readonly Option<string> _livesVariable = Text(
        "--lives-var", "NAME", "The array, worksheet or column that holds the lives");
    private readonly Option<string> _variable = Text("--var", "NAME", "The array or worksheet that holds the data");
    private readonly Option<string> _axes = Text("--axes", "LIST", "The array's axes, from assets,frames,rows,columns");
    private readonly Option<string> _select = Text("--select", "LIST", "The assets to read, by position from 1, such as 1-400");
    private readonly Option<double?> _frameInterval = Flag.Number<double>(
        "--frame-interval", "T", "The time between frames, in the lives' unit", 1);
    private readonly Option<bool> _keepZeroFrames = Flag.Switch(
        "--keep-zero-frames", "A frame of all zeros is a reading, not a gap");
    private readonly Option<string> _crop = Text(
        "--crop", "ROWS,COLUMNS", "The region of each frame to keep, from 1, such as 10-49,20-39");
    private readonly Option<string> _bin = Text("--bin", "N", "Average blocks of N x N pixels, or of rows x columns such as 4x2");
    private readonly Option<string> _channels = Text(
        "--channels", "LIST", "The columns of a table to use, by position or name, such as 6-26");
    private readonly Option<string> _assetColumn = Text("--asset-column", "COLUMN", "The column of a table that names the asset");
    private readonly Option<string> _timeColumn = Text("--time-column", "COLUMN", "The column of a table that holds the time");
    private readonly Option<double?> _timeStep = Flag.Number<double>(
        "--time-step", "T", "The step of the grid that a table's times are put on");
    private readonly Option<TimeUnit?> _timeUnit = Flag.Choice<TimeUnit>("--time-unit", "The unit that dates are counted in");
    private readonly Option<bool> _ageFromFirstFrame = Flag.Switch(
        "--age-from-first-frame", "Each asset's first row or file is its frame 1");
    private readonly Option<DataLayout?> _layout = Flag.Choice<DataLayout>("--layout", "What DATA is, if the guess is wrong");
    private readonly Option<DateOrder?> _dateOrder = Flag.Choice<DateOrder>("--date-order", "Settles dates such as 01/02/2024");
    private readonly Option<DecimalMark?> _decimalMark = Flag.Choice<DecimalMark>("--decimal", "Settles numbers such as 1,234");
    private readonly Option<string> _separator = Text(
        "--separator", "CHARACTER", "The character between the cells of DATA, or tab or space");
    private readonly Option<string> _encoding = Text(
        "--encoding", "NAME", "The encoding of text that is not Unicode [default: windows-1252]");

    public Argument<string> Data { get; } = new("DATA") { Description = "A file, or a folder with a file or a folder per asset" };

    /// <summary>Adds DATA after the command's other arguments, and the options.</summary>
    public void AddTo(Command command)
    {
        command.Add(Data);
        Option[] options =
        [
            .. use == LivesUse.None ? [] : new Option[] { _lives, _remaining, _livesVariable },
            _variable, _axes, _select, _frameInterval, _keepZeroFrames, _crop, _bin, _channels, _assetColumn, _timeColumn,
            _timeStep, _timeUnit, _ageFromFirstFrame, _layout, _dateOrder, _decimalMark, _separator, _encoding,
        ];
        Array.ForEach(options, command.Add);
    }

    /// <summary>Reads the data, for a model as its training data was read, and tells the user of every guess.</summary>
    public ReadResult Read(ParseResult parsed, Model? model = null)
    {
        var (fleet, notices) = Survey(parsed, model);
        Terminal.Notices(notices);
        return new ReadResult(fleet.ToDataset(), notices);
    }

    /// <summary>Reads the data without asking that it be fit for a sweep, and prints nothing.</summary>
    public (Fleet Fleet, IReadOnlyList<string> Notices) Survey(ParseResult parsed, Model? model = null)
    {
        var options = new ReadOptions
        {
            Remaining = use != LivesUse.None && parsed.GetValue(_remaining),
            LivesVariable = use == LivesUse.None ? null : parsed.GetValue(_livesVariable),
            Variable = parsed.GetValue(_variable),
            Axes = parsed.GetValue(_axes),
            Select = parsed.GetValue(_select),
            FrameInterval = parsed.GetValue(_frameInterval),
            KeepZeroFrames = parsed.GetValue(_keepZeroFrames),
            Crop = parsed.GetValue(_crop),
            Bin = parsed.GetValue(_bin),
            Channels = parsed.GetValue(_channels),
            AssetColumn = parsed.GetValue(_assetColumn),
            TimeColumn = parsed.GetValue(_timeColumn),
            TimeStep = parsed.GetValue(_timeStep),
            TimeUnit = parsed.GetValue(_timeUnit),
            AgeFromFirstFrame = parsed.GetValue(_ageFromFirstFrame),
            Layout = parsed.GetValue(_layout),
            DateOrder = parsed.GetValue(_dateOrder),
            DecimalMark = parsed.GetValue(_decimalMark),
            Separator = SeparatorOf(parsed.GetValue(_separator)),
            Encoding = parsed.GetValue(_encoding),
        };
        var livesPath = use == LivesUse.None ? null : parsed.GetValue(_lives);
        return DatasetReader.ReadFleet(parsed.GetRequiredValue(Data), livesPath, model is null ? options : options.For(model));
    }

    private static Option<string> Text(string name, string valueName, string description) =>
        new(name) { Description = description, HelpName = valueName, Arity = ArgumentArity.ExactlyOne };

    private static char? SeparatorOf(string? text) => text switch
    {
        null => null,
        "tab" or @"\t" => '\t',
        "space" => ' ',
        "comma" => ',',
        "semicolon" => ';',
        [not ('"' or '\n' or '\r') and var only] => only,
        _ => throw new InputException($"--separator needs one character, or tab or space, but it is '{text}'."),
    };
}
