using System.Globalization;
using System.Text.Json.Nodes;
using GridCV.Client;
using GridCV.Embedded.Disk;
using GridCV.Engine;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace GridCV.Server.Http;

/// <summary>An error as RFC 9457 describes it. Its detail is the message that the command line would give.</summary>
internal sealed record Problem(int Status, string Detail, TimeSpan? RetryAfter = null)
{
    public const string MediaType = "application/problem+json";

    public static Problem DiskFull { get; } = new(
        StatusCodes.Status507InsufficientStorage,
        "The server's disk is full. Delete sweeps that you no longer need, or free other space on it.");

    public string Title => ReasonPhrases.GetReasonPhrase(Status);

    /// <summary>The problem that an expected fault stands for. Null for any other.</summary>
    public static Problem? Of(Exception fault) => fault switch
    {
        _ when DiskSpace.IsExhausted(fault) => DiskFull,
        AggregateException { InnerException: { } inner } => Of(inner),
        RequestException refusal => new(refusal.Status, refusal.Message, refusal.RetryAfter),
        InputException => new(StatusCodes.Status400BadRequest, fault.Message),
        FitException => new(StatusCodes.Status422UnprocessableEntity, fault.Message),
        ClusterException or TimeoutException =>
            new(StatusCodes.Status503ServiceUnavailable, fault.Message, TimeSpan.FromSeconds(5)),
        OutOfMemoryException => new(
            StatusCodes.Status413PayloadTooLarge, "The server ran out of memory. Send fewer assets or smaller frames."),
        _ => null,
    };

    /// <summary>Sets the status and the headers that go with it.</summary>
    public void ApplyTo(HttpResponse response)
    {
        response.StatusCode = Status;
        if (Status == StatusCodes.Status401Unauthorized)
        {
            response.Headers.WWWAuthenticate = "Bearer";
        }

        if (RetryAfter is { } wait)
        {
            response.Headers.RetryAfter = Math.Ceiling(wait.TotalSeconds).ToString(CultureInfo.InvariantCulture);
        }
    }

    public JsonObject ToJson() => new()
    {
        ["type"] = "about:blank",
        ["title"] = Title,
        ["status"] = Status,
        ["detail"] = Detail,
    };
}
