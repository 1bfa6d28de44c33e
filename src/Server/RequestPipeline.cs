using GridCV.Server.Api;
using GridCV.Server.Http;
using GridCV.Server.Pages;
using GridCV.Server.Security;
using GridCV.Server.Services;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace GridCV.Server;

/// <summary>What every request passes through: the security checks before its route, and the errors after it.</summary>
internal sealed class RequestPipeline(HostFilter hosts, AccessGuard guard, ServerMetrics metrics, ILogger logger)
{
    public async Task HandleAsync(HttpContext http, RequestDelegate next)
    {
        var route = http.GetEndpoint()?.Metadata.GetMetadata<Route>();
        SecurityHeaders.Apply(http.Response);
        try
        {
            // A probe may come under any name, and learns nothing.
            if (route?.Pattern is not (PublicApi.Health or PublicApi.Readiness))
            {
                hosts.Check(http.Request);
            }

            if (route is not null)
            {
                await guard.CheckAsync(http, route.Access);
            }

            await next(http);
            if (route is null)
            {
                throw UnknownRoute(http.Response);
            }
        }
        catch (Exception) when (http.RequestAborted.IsCancellationRequested)
        {
            // The caller has gone.
        }
        catch (Exception fault)
        {
            var problem = Problem.Of(fault) ?? Unexpected(route, fault);
            if (problem.Status == StatusCodes.Status507InsufficientStorage)
            {
                logger.NoSpace(route?.Pattern);
            }

            await SendAsync(http, problem);
        }
        finally
        {
            metrics.CountRequest(route, http.Response.StatusCode);
        }
    }

    /// <summary>Routing has set the status: 405 if only the method is wrong, and otherwise 404.</summary>
    private static RequestException UnknownRoute(HttpResponse response) => new(
        response.StatusCode,
        response.StatusCode == StatusCodes.Status405MethodNotAllowed
            ? $"This address takes only {response.Headers.Allow}."
            : "There is nothing at this address. /openapi/v1.json lists the routes.");

    private static async Task SendAsync(HttpContext http, Problem problem)
    {
        if (http.Response.HasStarted)
        {
            http.Abort();
            return;
        }

        SecurityHeaders.Apply(http.Response);
        http.Response.Headers.ContentDisposition = default;
        problem.ApplyTo(http.Response);
        var isPage = !http.Request.Path.StartsWithSegments("/api", StringComparison.Ordinal)
            && http.PreferredType(Problem.MediaType, HttpExtensions.HtmlType) == HttpExtensions.HtmlType;
        await (isPage
            ? ProblemPage.Of(problem).SendAsync(http)
            : http.SendJsonAsync(problem.ToJson(), Problem.MediaType));
    }

    private Problem Unexpected(Route? route, Exception fault)
    {
        logger.RequestFailed(route?.Pattern, fault);
        return new Problem(
            StatusCodes.Status500InternalServerError,
            $"The server met an unexpected {fault.GetType().Name}. Its log shows where it arose.");
    }
}
