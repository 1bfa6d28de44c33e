using System.Net;
using Microsoft.Extensions.Logging;

namespace GridCV.Server.Http;

/// <summary>The server's log. It holds no header, query or uploaded text, and so no token.</summary>
internal static partial class ServerLog
{
    /// <summary>Logs go to standard error, a line an event. ASP.NET Core's own would quote URLs, and are off.</summary>
    public static void Configure(ILoggingBuilder logging) => logging
        .AddConsole(options => options.LogToStandardErrorThreshold = LogLevel.Trace)
        .AddSimpleConsole(options =>
        {
            options.TimestampFormat = "yyyy-MM-ddTHH:mm:ss.fffZ ";
            options.UseUtcTimestamp = true;
            options.SingleLine = true;
        })
        .SetMinimumLevel(LogLevel.None)
        .AddFilter("GridCV", LogLevel.Information);

    [LoggerMessage(201, LogLevel.Information, "Sweep {Id} was {Change}.")]
    public static partial void SweepChanged(this ILogger logger, string id, string change);

    [LoggerMessage(202, LogLevel.Information, "Version {Version} was made current.")]
    public static partial void Promoted(this ILogger logger, int version);

    [LoggerMessage(203, LogLevel.Warning, "The sweeps are out of reach. {Reason}")]
    public static partial void SweepsUnreachable(this ILogger logger, string reason);

    [LoggerMessage(204, LogLevel.Information, "The sweeps can be reached again.")]
    public static partial void SweepsReachable(this ILogger logger);

    [LoggerMessage(205, LogLevel.Warning, "The old certificate stays in use. {Reason}")]
    public static partial void CertificateKept(this ILogger logger, string reason);

    [LoggerMessage(206, LogLevel.Error, "{Route} failed.")]
    public static partial void RequestFailed(this ILogger logger, string? route, Exception fault);

    [LoggerMessage(207, LogLevel.Error, "The disk of {Folder} is full. Delete sweeps, or free other space on it.")]
    public static partial void DiskFull(this ILogger logger, string folder);

    [LoggerMessage(208, LogLevel.Information, "The disk of {Folder} has room again.")]
    public static partial void DiskHasRoom(this ILogger logger, string folder);

    [LoggerMessage(209, LogLevel.Warning, "{Writer} could not write, for lack of disk space.")]
    public static partial void NoSpace(this ILogger logger, string? writer);

    [LoggerMessage(210, LogLevel.Warning, "Wrong tokens are coming from {Address}, whose requests are slowed.")]
    public static partial void Guessing(this ILogger logger, IPAddress? address);
}
