namespace GridCV.Grains.Infrastructure;

/// <summary>Where this silo's errors are logged, in words that complete "The stack trace is in ...".</summary>
internal sealed record LogLocation(string Description)
{
    /// <summary>Tells a user about a programming error that has been logged.</summary>
    /// <param name="subject">What stopped, such as "The sweep".</param>
    /// <param name="fault">The exception.</param>
    public string Explain(string subject, Exception fault) =>
        $"{subject} stopped on an unexpected {fault.GetType().Name}: {fault.Message.TrimEnd('.')}. "
        + $"This is an error in GridCV, so please report it. The stack trace is in {Description}.";
}
