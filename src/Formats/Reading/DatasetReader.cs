using System.Diagnostics.CodeAnalysis;
using GridCV.Engine;
using GridCV.Formats.Arrays;
using GridCV.Formats.Auditing;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Folders;
using GridCV.Formats.Lives;
using GridCV.Formats.Messages;
using GridCV.Formats.Reading;
using GridCV.Formats.Records;
using GridCV.Formats.Streams;
using GridCV.Formats.Tables;
using GridCV.Formats.Waveforms;

namespace GridCV.Formats;

/// <summary>Reads arrays, images, camera exports, sensor tables and lives into a dataset.</summary>
public static class DatasetReader
{
    /// <summary>Stands for a lives file when every asset failed at its last frame.</summary>
    public const string LastFrame = "last-frame";

    /// <summary>Reads a dataset. A file's format is recognised from its contents, not from its name.</summary>
    /// <param name="data">A file, or a folder with a file or a folder per asset.</param>
    /// <param name="lives">A file of lives, <see cref="LastFrame"/>, or null when the lives are unknown.</param>
    /// <param name="options">What the files do not say themselves.</param>
    /// <exception cref="InputException">
    /// A file is missing, damaged or ambiguous, or an option is impossible.
    /// </exception>
    [SuppressMessage("ApiDesign", "RS0027", Justification = "The longer overload has no optional parameters.")]
    public static ReadResult Read(string data, string? lives = null, ReadOptions? options = null) =>
        Read(data, lives, options, progress: null, CancellationToken.None);

    /// <summary>Reads a dataset, reporting progress, until it is done or cancelled.</summary>
    /// <param name="data">A file, or a folder with a file or a folder per asset.</param>
    /// <param name="lives">A file of lives, <see cref="LastFrame"/>, or null when the lives are unknown.</param>
    /// <param name="options">What the files do not say themselves.</param>
    /// <param name="progress">Is told of each new file, and of every few megabytes, on the reading threads.</param>
    /// <param name="cancellationToken">Stops the read.</param>
    /// <exception cref="InputException">
    /// A file is missing, damaged or ambiguous, or an option is impossible.
    /// </exception>
    /// <exception cref="OperationCanceledException">The read was cancelled.</exception>
    public static ReadResult Read(
        string data,
        string? lives,
        ReadOptions? options,
        IProgress<ReadProgress>? progress,
        CancellationToken cancellationToken)
    {
        var (fleet, notices) = ReadFleet(data, lives, options ?? new(), progress, cancellationToken);
        return new ReadResult(fleet.ToDataset(), notices)
        {
            Guesses = fleet.Guesses,
            Cautions = [.. fleet.Cautions.Select(caution => caution.ToString())],
        };
    }

    /// <summary>Reads the data without requiring that it be fit for a sweep.</summary>
    internal static (Fleet Fleet, IReadOnlyList<string> Notices) ReadFleet(
        string data,
        string? lives,
        ReadOptions options,
        IProgress<ReadProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        using var files =
            new InputFiles(FileFormats.All, new ReadMonitor(progress, cancellationToken), options.Exports);
        var context = new ReadContext(options, files)
        {
            ExpectsFleet = lives is not null || LivesSources.AreInOptions(options),
        };
        try
        {
            var fleet = RecordAudit.Of(ReadWithLives(data, lives, context) with
            {
                Guesses = context.Guesses.ToList(),
                Cautions = context.Cautions,
                WithUnknownInputs = context.WithUnknownInputs,
            });
            return (fleet, [.. context.Notices.ToList(), .. fleet.Cautions.Select(caution => caution.ToString())]);
        }
        catch (InputException) when (cancellationToken.IsCancellationRequested)
        {
            // A third-party parser may report a cancelled read as a damaged file.
            throw new OperationCanceledException(cancellationToken);
        }
    }

    private static Fleet ReadWithLives(string data, string? lives, ReadContext context)
    {
        // A mistyped lives path is reported before gigabytes of data are read.
        var livesFile = lives is null or LastFrame ? null : context.Open(lives);
        context.LivesFile = livesFile;
        LivesSources.Check(context.Options, lives, livesFile);
        var file = context.Files.IsFolder(data) ? null : context.Open(data);
        var fleet = context.Finish(file is null ? ReadFolder(data, livesFile?.Path, context) : ReadFile(file, context));
        LivesSources.Check(context.Options, fleet);
        OptionUse.Check(fleet, file, context);
        var ownUnit = fleet.Unit;
        if (lives is not null)
        {
            fleet = livesFile is null
                ? LivesMatcher.AtLastFrame(fleet)
                : LivesMatcher.Attach(fleet, livesFile, context);
        }

        if (context.Options.Attributes is { } attributes)
        {
            fleet = MachineList.Attach(fleet, RecordTable.Read(attributes, ReadKeys.Attributes, context), context);
        }

        LivesUnit.Note(fleet, ownUnit, context);
        MissingCodes.Note(fleet, context);
        return fleet;
    }

    private static Fleet ReadFile(InputFile file, ReadContext context) => file.TranslateErrors(() =>
    {
        if (context.Options.Layout == DataLayout.Frames)
        {
            throw file.Fault(
                $"is a file, but {ReadKeys.Layout} frames describes a folder whose files are one asset's frames.");
        }

        if (!WaveformReader.IsAskedFor(context) && TableDetector.Find(file, context) is { } table)
        {
            return TableReader.Read([table], context);
        }

        using var arrays = WaveformReader.IsAskedFor(context) ? null : ArrayFile.Open(file, context);
        if (WaveformReader.ReadFleet(file, arrays, context) is { } waveforms)
        {
            return waveforms;
        }

        var fleet = FleetReader.Read(arrays!, context, out var times);
        return times is null
            ? FileTimes.OfRecordings(fleet, [file.Path], context)
            : CoordinateTimes.Apply(fleet, [times], file, context);
    });

    private static Fleet ReadFolder(string folder, string? lives, ReadContext context)
    {
        var root = context.Files.PackedFolder(folder);
        var options = context.Options;
        List<string> sideFiles =
            [.. new[] { lives, options.Failures, options.Replacements, options.Attributes }.OfType<string>()];
        var listing = FolderListing.Of(root, sideFiles, context);
        var mayBeTables = !WaveformReader.IsAskedFor(context) && options.Names is null;
        return mayBeTables && new TableFolders(root, listing, sideFiles, context).Find() is { } tables
            ? TableReader.Read(tables, context)
            : FolderTimes.Apply(FolderReader.Read(folder, lives, context), listing, context);
    }
}
