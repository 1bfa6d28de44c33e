using System.Globalization;
using GridCV.Formats.Output;
using GridCV.Formats.Registry;

namespace GridCV.Formats.Recorded;

/// <summary>
/// The forecasts that are recorded in a registry. Each is a file that appears whole and never changes, and that holds
/// its own alerts. Reading takes no lock and writes nothing.
/// </summary>
internal sealed class ForecastLog(ModelRegistry registry)
{
    private const string Extension = ".forecast";

    public string Folder => Path.Combine(registry.Folder, "forecasts");

    /// <summary>Where <c>track</c> leaves its newest result, for the server to show.</summary>
    public string TrackPath => Path.Combine(Folder, "track.json");

    /// <summary>The last alert that the receiver has taken. All before it were taken too.</summary>
    public AlertsSent Sent
    {
        get => File.Exists(SentPath)
            ? RegistryJson.Read(SentPath, RegistryJson.Default.AlertsSent)
            : new(ModelRegistry.Format, 0, 0);
        set => RegistryJson.Write(SentPath, value, RegistryJson.Default.AlertsSent);
    }

    private string SentPath => Path.Combine(Folder, "sent.json");

    /// <summary>The numbers of the records, the oldest first.</summary>
    public List<int> Numbers() =>
    [
        .. (Directory.Exists(Folder) ? Directory.GetFiles(Folder, $"*{Extension}") : [])
            .Select(path => int.TryParse(Path.GetFileNameWithoutExtension(path), out var number) ? number : 0)
            .Where(number => number > 0).Distinct().Order(),
    ];

    /// <summary>Reads something of each of some records. One that has just been deleted is passed over.</summary>
    public IEnumerable<T> Read<T>(IEnumerable<int> numbers, Func<RecordFile, T> read)
    {
        foreach (var number in numbers)
        {
            using var file = RecordFile.Open(PathOf(number));
            if (file is not null)
            {
                yield return read(file);
            }
        }
    }

    /// <summary>Reads the records from the newest back, for as long as the caller goes on.</summary>
    public IEnumerable<T> NewestFirst<T>(Func<RecordFile, T> read) => Read(Numbers().AsEnumerable().Reverse(), read);

    /// <summary>Waits until nobody else is recording.</summary>
    public Task<IDisposable> LockForRecordingAsync(CancellationToken cancellationToken) =>
        RegistryLock.TakeAsync(Path.Combine(registry.Folder, ".record.lock"), cancellationToken);

    /// <summary>Waits until nobody else is sending alerts. A slow receiver thus never holds up a recording.</summary>
    public Task<IDisposable> LockForSendingAsync(CancellationToken cancellationToken) =>
        RegistryLock.TakeAsync(Path.Combine(registry.Folder, ".alerts.lock"), cancellationToken);

    /// <summary>Stores a record under the next number. The caller holds the lock.</summary>
    public int Add(ForecastRecord header, List<RecordedAsset> assets, Alert[] alerts)
    {
        // One fixed name, so that what a killed process left behind is replaced and does not pile up.
        var number = Numbers().Append(Sent.Record).Max() + 1;
        var staging = Path.Combine(Folder, ".staging");
        if (Directory.Exists(staging))
        {
            Directory.Delete(staging, recursive: true);
        }

        var staged = Path.Combine(staging, "record");
        AtomicFile.Write(staged, file => RecordFile.Write(file, header with { Number = number }, assets, alerts));
        File.Move(staged, PathOf(number));
        Directory.Delete(staging);
        return number;
    }

    /// <summary>Deletes what was recorded before a time, but for the newest two and any with alerts to send.</summary>
    public void DeleteBefore(DateTimeOffset time)
    {
        var sent = Sent;
        var old = Read(Numbers().SkipLast(2), file => file.Header).TakeWhile(header => header.Recorded < time).ToList();
        foreach (var header in old.Where(header => sent.LeftOf(header.Number, header.Alerts) == 0))
        {
            File.Delete(PathOf(header.Number));
        }
    }

    private string PathOf(int number) =>
        Path.Combine(Folder, number.ToString("D6", CultureInfo.InvariantCulture) + Extension);
}
