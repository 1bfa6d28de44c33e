using GridCV.Engine;
using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Http;

/// <summary>A refusal with a status of its own. The message is fit to show the caller.</summary>
internal sealed class RequestException(int status, string message) : Exception(OptionKey.Spell(message))
{
    public int Status => status;

    /// <summary>When the same request may succeed.</summary>
    public TimeSpan? RetryAfter { get; init; }

    public static RequestException NotFound(string message) => new(StatusCodes.Status404NotFound, message);

    public static RequestException Conflict(string message) => new(StatusCodes.Status409Conflict, message);

    public static RequestException TooLarge(string message) => new(StatusCodes.Status413PayloadTooLarge, message);

    public static RequestException TooMany(string message, TimeSpan retryAfter) =>
        new(StatusCodes.Status429TooManyRequests, message) { RetryAfter = retryAfter };
}
