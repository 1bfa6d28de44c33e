using Microsoft.Extensions.Logging;

namespace GridCV.Embedded;

/// <summary>
/// Appends GridCV's logged exceptions, with their stack traces, to a file. The file exists only once there is one.
/// </summary>
internal sealed class ErrorLog(string path, TimeProvider time) : ILoggerProvider, ILogger
{
    private readonly Lock _gate = new();

    public ILogger CreateLogger(string categoryName) => this;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter)
    {
        if (exception is null)
        {
            return;
        }

        try
        {
            lock (_gate)
            {
                File.AppendAllText(path, $"{time.GetUtcNow():u} {formatter(state, exception)}\n{exception}\n\n");
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // The job's failure still gives the exception's type and message.
        }
    }

    public void Dispose()
    {
    }
}
