using System.Net;
using System.Net.Http.Headers;
using System.Text;
using GridCV.Formats.Recorded;
using Polly;
using Polly.Retry;
using Polly.Timeout;

namespace GridCV.Workflows.Recording;

/// <summary>
/// Posts the alerts that are waiting, in order. Each is marked as sent only after the receiver has taken it, so a
/// process that dies can repeat one, and never loses one.
/// </summary>
internal static class AlertSender
{
    private static readonly ResiliencePipeline<HttpResponseMessage> Retries =
        new ResiliencePipelineBuilder<HttpResponseMessage>()
            .AddRetry(new RetryStrategyOptions<HttpResponseMessage>
            {
                MaxRetryAttempts = 3,
                Delay = TimeSpan.FromSeconds(0.5),
                BackoffType = DelayBackoffType.Exponential,
                UseJitter = true,
                ShouldHandle = new PredicateBuilder<HttpResponseMessage>()
                    .Handle<HttpRequestException>()
                    .Handle<TimeoutRejectedException>()
                    .HandleResult(response => response.StatusCode
                        is HttpStatusCode.RequestTimeout or HttpStatusCode.TooManyRequests or >= (HttpStatusCode)500),

                // Chat tools take about one message a second, and say how long to wait.
                DelayGenerator = retry => ValueTask.FromResult(
                    retry.Outcome.Result?.Headers.RetryAfter?.Delta is { TotalSeconds: <= 60 } delay
                        ? delay
                        : (TimeSpan?)null),
            })
            .AddTimeout(TimeSpan.FromSeconds(15))
            .Build();

    public static async Task<(int Sent, int Waiting, string? Failure)> SendAsync(
        ForecastLog log, Uri address, CancellationToken cancellationToken)
    {
        using var held = await log.LockForSendingAsync(cancellationToken).ConfigureAwait(false);
        var mark = log.Sent;
        var waiting = log.Read(log.Numbers().Where(number => number >= mark.Record), file =>
                file.Header.Alerts == 0 ? [] : file.Alerts().Select((alert, i) => (alert, file.Header.Number, i + 1))
                    .TakeLast(mark.LeftOf(file.Header.Number, file.Header.Alerts)).ToList())
            .SelectMany(alerts => alerts).ToList();

        // A redirect would let the receiver choose where the alerts go.
        using var client = new HttpClient(new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false });
        foreach (var (sent, (alert, record, count)) in waiting.Index())
        {
            if (await PostAsync(client, address, alert, cancellationToken).ConfigureAwait(false) is { } failure)
            {
                return (sent, waiting.Count - sent, $"The receiver at {address.Host} {failure}.");
            }

            log.Sent = mark with { Record = record, Count = count };
        }

        return (waiting.Count, 0, null);
    }

    /// <summary>Null if the alert was taken, and else why not. An exception's text might hold the path.</summary>
    private static async Task<string?> PostAsync(
        HttpClient client, Uri address, Alert alert, CancellationToken cancellationToken)
    {
        async ValueTask<HttpResponseMessage> Post(CancellationToken token)
        {
            using var request = new HttpRequestMessage(HttpMethod.Post, address)
            {
                Content = new StringContent(RecordFile.TextOf(alert), Encoding.UTF8, "application/json"),
            };
            request.Headers.Add("Idempotency-Key", alert.Id);
            request.Headers.Authorization = address.UserInfo is "" ? null : new AuthenticationHeaderValue(
                "Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes(Uri.UnescapeDataString(address.UserInfo))));
            return await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, token)
                .ConfigureAwait(false);
        }

        try
        {
            using var response = await Retries.ExecuteAsync(Post, cancellationToken).ConfigureAwait(false);
            return response.IsSuccessStatusCode ? null : $"answered with the status {(int)response.StatusCode}";
        }
        catch (Exception fault) when (fault is HttpRequestException or TimeoutRejectedException)
        {
            return fault is HttpRequestException { HttpRequestError: HttpRequestError.SecureConnectionError }
                ? "has no certificate that this machine trusts"
                : "did not answer";
        }
    }
}
