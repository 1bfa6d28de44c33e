namespace GridCV.Client.Connection;

/// <summary>A gateway could not be reached, or refused the client.</summary>
internal sealed class GatewayException(string message, Exception? cause) : Exception(message, cause);
