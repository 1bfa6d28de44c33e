using GridCV.Engine;

namespace GridCV.Server.Settings;

/// <summary>How much the server takes from its callers. docs/server.md states each limit.</summary>
internal sealed record ServerLimits
{
    // The help shows these. They are constants, so that building the help does not load this assembly.
    public const int DefaultUploadMegabytes = 2048;
    public const int DefaultFiles = 50_000;
    public const int DefaultUploadRate = 600;
    public const int DefaultForecastRate = 60_000;
    public const int DefaultSweeps = 32;

    /// <summary>The size of one request.</summary>
    public int UploadMegabytes { get; init; } = DefaultUploadMegabytes;

    /// <summary>The files in one request.</summary>
    public int Files { get; init; } = DefaultFiles;

    /// <summary>The uploads of training data in a minute.</summary>
    public int UploadRate { get; init; } = DefaultUploadRate;

    /// <summary>The requests for a forecast in a minute.</summary>
    public int ForecastRate { get; init; } = DefaultForecastRate;

    /// <summary>The sweeps that run at once.</summary>
    public int Sweeps { get; init; } = DefaultSweeps;

    /// <summary>An upload that sends nothing for this long is abandoned.</summary>
    public TimeSpan IdleTimeout { get; init; } = TimeSpan.FromSeconds(60);

    public long UploadBytes => (long)UploadMegabytes << 20;

    /// <summary>The disk space of all training uploads together. Forecasts have as much again.</summary>
    public long DiskBytes => 4 * UploadBytes;

    public IEnumerable<string> Faults()
    {
        (OptionKey Option, int Value)[] limits =
        [
            (ServerKeys.MaxUploadMb, UploadMegabytes),
            (ServerKeys.MaxFiles, Files),
            (ServerKeys.MaxUploadRate, UploadRate),
            (ServerKeys.MaxForecastRate, ForecastRate),
            (ServerKeys.MaxSweeps, Sweeps),
        ];
        return limits.Where(limit => limit.Value < 1)
            .Select(limit => $"{limit.Option} must be at least 1, but it is {limit.Value}.");
    }
}
