using System.Text.Json.Nodes;
using GridCV.Client.Jobs;
using GridCV.Contracts.Threading;
using GridCV.Server.Http;
using GridCV.Workflows.Sweeping;
using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Api;

/// <summary>Sends a sweep's status as server-sent events: now, and at each change, until it no longer runs.</summary>
internal static class StatusEvents
{
    /// <summary>Proxies close a connection that is silent for long, so a comment is sent this often.</summary>
    private static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(15);

    /// <param name="http">The request.</param>
    /// <param name="client">The client that watches.</param>
    /// <param name="id">The sweep.</param>
    /// <param name="stopping">Ends the stream when the server stops, so that the caller connects to another.</param>
    public static async Task SendAsync(HttpContext http, JobClient client, string id, CancellationToken stopping)
    {
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(http.RequestAborted, stopping);
        var response = http.Response;
        response.ContentType = "text/event-stream";
        response.Headers["X-Accel-Buffering"] = "no";
        await using var statuses = client.WatchAsync(id, ended.Token).GetAsyncEnumerator(ended.Token);
        try
        {
            while (await WaitAsync(statuses.MoveNextAsync().AsTask(), response))
            {
                await response.WriteAsync(DataOf(StatusJson.Of(statuses.Current)), CancellationToken.None);
            }
        }
        catch (OperationCanceledException) when (ended.IsCancellationRequested)
        {
            // The caller has left, or the server is stopping.
        }
        catch (Exception fault) when (response.HasStarted && Problem.Of(fault) is { } problem)
        {
            await response.WriteAsync("event: error\n" + DataOf(problem.ToJson()), CancellationToken.None);
        }
    }

    private static string DataOf(JsonObject json) => $"data: {json.ToJsonString()}\n\n";

    private static async Task<bool> WaitAsync(Task<bool> next, HttpResponse response)
    {
        await next.WaitAtMostAsync(KeepAlive);
        while (!next.IsCompleted)
        {
            await response.WriteAsync(": waiting\n\n");
            await next.WaitAtMostAsync(KeepAlive);
        }

        return await next;
    }
}
