using GridCV.Server.Http;
using GridCV.Server.Settings;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace GridCV.Server.Security;

/// <summary>Decides from a request's token or cookie whether it may use a route.</summary>
internal sealed class AccessGuard(AccessTokens tokens, IReadOnlyList<string> hosts, TimeProvider time, ILogger logger)
{
    /// <summary>
    /// The pages send this header. Another site's page cannot, without a CORS preflight that the server never grants.
    /// </summary>
    public const string PageHeader = "X-GridCV-Page";

    private const string Scheme = "Bearer ";

    private readonly GuessThrottle _guesses = new(time);

    /// <summary>For a checked request whose query asks for more than its route needs.</summary>
    /// <exception cref="RequestException">Its token does not allow that.</exception>
    public static void Require(HttpContext http, Access needed)
    {
        if (http.Granted() < needed)
        {
            throw new RequestException(
                StatusCodes.Status403Forbidden,
                $"This token may only read and predict. Use the one in the server's {ServerSettings.TokenVariable}.");
        }
    }

    /// <exception cref="RequestException">It may not.</exception>
    public async Task CheckAsync(HttpContext http, Access needed)
    {
        var request = http.Request;
        var token = TokenOf(request);
        var hasToken = token is not null;
        var granted = hasToken
            ? await TryAsync(http, token, tokens.CheckToken)
            : await TryAsync(http, SessionOf(request), tokens.CheckSession);
        http.Grant(granted);
        if (granted == Access.Public && needed != Access.Public)
        {
            throw hasToken
                ? WrongToken()
                : new RequestException(
                    StatusCodes.Status401Unauthorized, "Send a token in the header \"Authorization: Bearer TOKEN\".");
        }

        Require(http, needed);
        var isSafe = HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);
        if (!hasToken && !isSafe && !IsFromOwnPage(request))
        {
            throw new RequestException(
                StatusCodes.Status403Forbidden,
                "The request did not come from this server's own pages. A program must send a token, not a cookie. "
                    + $"Behind a proxy, start the server with the name in the address bar as {ServerKeys.Host}.");
        }
    }

    /// <summary>The token in the Authorization header, if there is one.</summary>
    public static string? TokenOf(HttpRequest request)
    {
        var header = request.Headers.Authorization.ToString();
        return header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) ? header[Scheme.Length..].Trim() : null;
    }

    /// <summary>Gives the browser a cookie that allows what the token does. A cookie cannot renew itself.</summary>
    public async Task SignInAsync(HttpContext http, string? token)
    {
        var access = await TryAsync(http, token, tokens.CheckToken);
        if (access == Access.Public)
        {
            throw WrongToken();
        }

        var options = CookieOptionsFor(http.Request);
        options.MaxAge = AccessTokens.SessionLifetime;
        http.Response.Cookies.Append(CookieName(http.Request), tokens.NewSession(access), options);
    }

    public static void SignOut(HttpContext http) =>
        http.Response.Cookies.Delete(CookieName(http.Request), CookieOptionsFor(http.Request));

    private static RequestException WrongToken() =>
        new(StatusCodes.Status401Unauthorized, "That token is not one of this server's.");

    /// <summary>
    /// The cookie, unless another site's page asked for something in the background. Such a page may only send the
    /// whole window here, as a link does, and cannot read what the window then shows.
    /// </summary>
    private static string? SessionOf(HttpRequest request) =>
        request.Headers["Sec-Fetch-Site"] is ["cross-site" or "same-site"]
        && request.Headers["Sec-Fetch-Dest"] is [not "document"]
            ? null
            : request.Cookies[CookieName(request)];

    /// <summary>Browsers share cookies between the ports of a host, so each port has a name of its own.</summary>
    private static string CookieName(HttpRequest request) => $"gridcv-session{request.Host.Port}";

    private static CookieOptions CookieOptionsFor(HttpRequest request) => new()
    {
        HttpOnly = true,
        Path = request.PathBase.HasValue ? request.PathBase.Value : "/",

        // A strict cookie would not come with a link from mail or a wiki. No GET changes a sweep or a model.
        SameSite = SameSiteMode.Lax,

        // A proxy that does the encrypting says so. A false claim can only make the caller's own cookie stricter.
        Secure = request.IsHttps || request.Headers["X-Forwarded-Proto"] == "https",
    };

    /// <summary>A cookie is signed with the token, so it can carry a guess too.</summary>
    private async Task<Access> TryAsync(HttpContext http, string? presented, Func<string, Access> check)
    {
        if (string.IsNullOrEmpty(presented))
        {
            return Access.Public;
        }

        var access = check(presented);
        var wait = _guesses.Count(http.Connection.RemoteIpAddress, presented, isRight: access != Access.Public);
        if (wait > TimeSpan.Zero && access == Access.Public)
        {
            logger.Guessing(http.Connection.RemoteIpAddress);
        }

        await Task.Delay(wait, time, http.RequestAborted);
        return access;
    }

    /// <summary>
    /// The defence against cross-site request forgery. SameSite alone is not enough, since every port of a host counts
    /// as the same site.
    /// </summary>
    private bool IsFromOwnPage(HttpRequest request)
    {
        if (!request.Headers.ContainsKey(PageHeader))
        {
            return false;
        }

        if (request.Headers.TryGetValue("Sec-Fetch-Site", out var site))
        {
            return site == "same-origin";
        }

        // Over plain HTTP a browser sends only the origin. A proxy may have replaced Host, or dropped its port, so the
        // names that the operator gave count too.
        var origin = request.Headers.Origin.ToString();
        return origin is "" || origin == $"http://{request.Host}" || origin == $"https://{request.Host}"
            || (Uri.TryCreate(origin, UriKind.Absolute, out var page)
                && hosts.Contains(page.IdnHost, StringComparer.OrdinalIgnoreCase));
    }
}
