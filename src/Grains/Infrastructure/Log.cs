using Microsoft.Extensions.Logging;

namespace GridCV.Grains.Infrastructure;

internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Information, "Sweep {Sweep} runs here (taken over: {Recovering}).")]
    public static partial void SweepStarted(this ILogger logger, string sweep, bool recovering);

    [LoggerMessage(2, LogLevel.Information, "Sweep {Sweep} is in round {Round}, with {Done} of {Total} cells stored.")]
    public static partial void RoundStarted(this ILogger logger, string sweep, int round, int done, int total);

    [LoggerMessage(3, LogLevel.Information, "Sweep {Sweep} is done: {Total} cells, of which {Failed} failed.")]
    public static partial void SweepDone(this ILogger logger, string sweep, int total, int failed);

    [LoggerMessage(4, LogLevel.Warning, "Sweep {Sweep} failed: {Reason}")]
    public static partial void SweepFailed(this ILogger logger, string sweep, string reason, Exception? fault);

    [LoggerMessage(5, LogLevel.Information, "Sweep {Sweep} no longer runs here.")]
    public static partial void SweepStopped(this ILogger logger, string sweep);

    [LoggerMessage(6, LogLevel.Information, "Sweep {Sweep} takes {Cells} cells back from silo {Silo}: {Reason}.")]
    public static partial void CellsRequeued(
        this ILogger logger, string sweep, int cells, SiloAddress silo, string reason);

    [LoggerMessage(7, LogLevel.Warning, "Sweep {Sweep} leaves out silo {Silo}, which has engine version {Version}.")]
    public static partial void OtherEngine(this ILogger logger, string sweep, SiloAddress silo, int version);

    [LoggerMessage(8, LogLevel.Warning, "This silo cannot load sweep {Sweep}: {Reason}")]
    public static partial void LoadFailed(this ILogger logger, string sweep, string reason);

    [LoggerMessage(9, LogLevel.Error, "Cell {Cell} of sweep {Sweep} was interrupted.")]
    public static partial void CellInterrupted(this ILogger logger, Guid cell, string sweep, Exception fault);

    [LoggerMessage(10, LogLevel.Warning, "Sweep {Sweep} dropped {Cells} reports that it could not deliver: {Reason}")]
    public static partial void ReportsDropped(this ILogger logger, string sweep, int cells, string reason);

    [LoggerMessage(11, LogLevel.Error, "Cell {Cell} of sweep {Sweep} threw an unexpected exception.")]
    public static partial void CellFaulted(this ILogger logger, Guid cell, string sweep, Exception fault);
}
