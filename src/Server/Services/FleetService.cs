using System.Text.Json.Nodes;
using GridCV.Formats.Messages;
using GridCV.Formats.Recorded;
using GridCV.Formats.Registry;
using GridCV.Server.Http;

namespace GridCV.Server.Services;

/// <summary>Serves the forecasts that are recorded in the registry, whichever process recorded them.</summary>
internal sealed class FleetService(RegistryService registry)
{
    // A record never changes. Its key tells it from one of the same number in a registry that was made anew.
    private readonly RecentCache<(int Number, string Key), RecordedFleet?> _fleets = new(capacity: 2);

    /// <summary>Null if nothing is recorded, or nothing can be read. The fleet's own page says why not.</summary>
    public DateTimeOffset? LastRecorded
    {
        get
        {
            try
            {
                return Newest?.Recorded;
            }
            catch (RequestException)
            {
                return null;
            }
        }
    }

    /// <summary>What <c>gridcv track</c> last found. Null if it has not been run.</summary>
    public JsonObject? Track => Read(
        log => File.Exists(log.TrackPath) ? RegistryJson.Read(log.TrackPath, RegistryJson.Default.JsonObject) : null);

    /// <summary>The alerts that no receiver has taken yet.</summary>
    public int AlertsWaiting => Read(log =>
    {
        var sent = log.Sent;
        return log.Read(log.Numbers().Where(number => number >= sent.Record), file => file.Header)
            .Sum(record => sent.LeftOf(record.Number, record.Alerts));
    });

    private ForecastRecord? Newest =>
        registry.Folder is null ? null : Read(log => log.NewestFirst(file => file.Header).FirstOrDefault());

    public async Task<RecordedFleet?> FindAsync(CancellationToken cancellationToken) => Newest is { } newest
        ? await _fleets.GetAsync((newest.Number, newest.Key), () => Task.Run(() => Read(RecordedFleet.Newest)))
            .WaitAsync(cancellationToken)
        : null;

    /// <exception cref="RequestException">No record has the asset.</exception>
    public List<RecordedRow> HistoryOf(string asset) => Read(log => RecordedFleet.HistoryOf(log, asset)) is [_, ..] rows
        ? rows
        : throw RequestException.NotFound($"No recorded forecast has an asset named {Words.Quote(asset)}.");

    private T Read<T>(Func<ForecastLog, T> read) => registry.Read(opened => read(new ForecastLog(opened)));
}
