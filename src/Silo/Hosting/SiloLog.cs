using System.Net;
using Microsoft.Extensions.Logging;

namespace GridCV.Silo.Hosting;

internal static partial class SiloLog
{
    private const string Timestamp = "yyyy-MM-ddTHH:mm:ss.fffZ";

    /// <summary>
    /// Logs go to standard error, a line an event: GridCV's events, missed probes, refused peers and errors.
    /// </summary>
    public static void Configure(ILoggingBuilder logging, bool json)
    {
        logging.AddConsole(options => options.LogToStandardErrorThreshold = LogLevel.Trace);
        if (json)
        {
            logging.AddJsonConsole(options =>
            {
                options.TimestampFormat = Timestamp;
                options.UseUtcTimestamp = true;
            });
        }
        else
        {
            logging.AddSimpleConsole(options =>
            {
                options.TimestampFormat = Timestamp + " ";
                options.UseUtcTimestamp = true;
                options.SingleLine = true;
            });
        }

        // When a silo dies, every part of Orleans says so several times a second. The missed probes are enough.
        logging.SetMinimumLevel(LogLevel.Error)
            .AddFilter("GridCV", LogLevel.Information)
            .AddFilter("Orleans.Runtime.MembershipService.SiloHealthMonitor", LogLevel.Warning)
            .AddFilter("Orleans.Connections.Security", LogLevel.Warning)
            .AddFilter("Orleans.Messaging", LogLevel.Critical)
            .AddFilter("Orleans.Runtime.GrainDirectory.ClientDirectory", LogLevel.Critical)
            .AddFilter("Orleans.Runtime.GrainCallCancellationManager", LogLevel.Critical)
            .AddFilter("Polly", LogLevel.Critical);
    }

    [LoggerMessage(
        101, LogLevel.Information,
        "Starting on {Store} with {Threads} threads, a cache of {CacheMb} MB, and room for datasets of "
            + "{MaxDatasetMb} MB.")]
    public static partial void Starting(
        this ILogger logger, string store, int threads, long cacheMb, long maxDatasetMb);

    [LoggerMessage(
        102, LogLevel.Information, "Silo {Silo} has joined. Gateway {Gateway}, HTTP port {HttpPort}, TLS {Tls}.")]
    public static partial void Joined(
        this ILogger logger, SiloAddress silo, IPEndPoint gateway, int httpPort, bool tls);

    [LoggerMessage(103, LogLevel.Information, "Handing back work and leaving the cluster.")]
    public static partial void Leaving(this ILogger logger);

    [LoggerMessage(104, LogLevel.Information, "Stopped.")]
    public static partial void Left(this ILogger logger);

    [LoggerMessage(105, LogLevel.Warning, "Sweeps wait for the database. {Reason}")]
    public static partial void StoreUnavailable(this ILogger logger, string reason);

    [LoggerMessage(106, LogLevel.Information, "Loaded new TLS files. The certificate expires on {Expires:u}.")]
    public static partial void CertificateReloaded(this ILogger logger, DateTimeOffset expires);

    [LoggerMessage(107, LogLevel.Warning, "The earlier TLS files stay in use. {Reason}")]
    public static partial void CertificateRefused(this ILogger logger, string reason);

    [LoggerMessage(
        108, LogLevel.Error, "The certificate expired on {Expired:u}. New connections fail until it is renewed.")]
    public static partial void CertificateExpired(this ILogger logger, DateTimeOffset expired);

    [LoggerMessage(109, LogLevel.Information, "Deleted sweep {Sweep}, whose data has not been used for {Days} days.")]
    public static partial void SweepPurged(this ILogger logger, string sweep, int days);

    [LoggerMessage(111, LogLevel.Warning, "Old sweeps and uploads stay until the next hour. {Reason}")]
    public static partial void PurgeFailed(this ILogger logger, string reason);
}
