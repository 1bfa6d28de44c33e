namespace GridCV.Client;

/// <summary>The cluster, or its database, cannot be reached. The message is fit to show a user.</summary>
public sealed class ClusterException : Exception
{
    /// <summary>Creates the exception with a message for the user and the fault behind it.</summary>
    public ClusterException(string message, Exception? innerException)
        : base(message, innerException)
    {
    }
}
