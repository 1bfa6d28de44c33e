namespace GridCV.Engine;

/// <summary>
/// The input was valid, but no model came of it: a regression did not converge, or every candidate failed.
/// </summary>
public sealed class FitException : Exception
{
    /// <summary>Creates the exception with a message for the user.</summary>
    public FitException(string message)
        : base(message)
    {
    }
}
