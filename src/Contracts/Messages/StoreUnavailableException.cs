namespace GridCV.Contracts.Messages;

/// <summary>
/// The store cannot be reached for now. The message is fit to show a user, and never holds a password.
/// </summary>
[GenerateSerializer, Alias("gridcv.store-unavailable")]
internal sealed class StoreUnavailableException(string message) : Exception(message);
