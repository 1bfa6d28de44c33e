using GridCV.Server.Http;
using GridCV.Server.Settings;
using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Security;

/// <summary>Decides from a request's token or cookie whether it may use a route.</summary>
internal sealed class AccessGuard(AccessTokens tokens)
{
    /// <summary>
    /// The pages send this header. Another site's page cannot, without a CORS preflight that the server never grants.
    /// </summary>
    public const string PageHeader = "X-GridCV-Page";

    private const string Scheme = "Bearer ";

    /// <exception cref="RequestException">It may not.</exception>
    public void Check(HttpContext http, Access needed)
    {
        var request = http.Request;
        var token = TokenOf(request);
        var hasToken = token is not null;
        var granted = token is not null
            ? tokens.CheckToken(token)
            : tokens.CheckSession(request.Cookies[CookieName(request)] ?? "");
        http.Grant(granted);
        if (granted == Access.Public && needed != Access.Public)
        {
            throw hasToken
                ? WrongToken()
                : new RequestException(
                    StatusCodes.Status401Unauthorized, "Send a token in the header \"Authorization: Bearer TOKEN\".");
        }

        if (granted < needed)
        {
            throw new RequestException(
                StatusCodes.Status403Forbidden,
                $"This token may only read and predict. Use the one in the server's {ServerSettings.TokenVariable}.");
        }

        var isSafe = HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);
        if (!hasToken && !isSafe && !IsFromOwnPage(request))
        {
            throw new RequestException(
                StatusCodes.Status403Forbidden,
                "The request did not come from this server's own pages. A program must send a token, not a cookie.");
        }
    }

    /// <summary>The token in the Authorization header, if there is one.</summary>
    public static string? TokenOf(HttpRequest request)
    {
        var header = request.Headers.Authorization.ToString();
        return header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) ? header[Scheme.Length..].Trim() : null;
    }

    /// <summary>Gives the browser a cookie that allows what the token does. A cookie cannot renew itself.</summary>
    public void SignIn(HttpContext http, string? token)
    {
        var access = tokens.CheckToken(token ?? "");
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
    /// The defence against cross-site request forgery. SameSite alone is not enough, since every port of a host counts
    /// as the same site.
    /// </summary>
    private static bool IsFromOwnPage(HttpRequest request)
    {
        if (!request.Headers.ContainsKey(PageHeader))
        {
            return false;
        }

        if (request.Headers.TryGetValue("Sec-Fetch-Site", out var site))
        {
            return site == "same-origin";
        }

        var origin = request.Headers.Origin.ToString();
        return origin is "" || origin == $"http://{request.Host}" || origin == $"https://{request.Host}";
    }

    /// <summary>Browsers share cookies between the ports of a host, so each port has a name of its own.</summary>
    private static string CookieName(HttpRequest request) => $"gridcv-session{request.Host.Port}";

    private static CookieOptions CookieOptionsFor(HttpRequest request) => new()
    {
        HttpOnly = true,
        SameSite = SameSiteMode.Strict,

        // A proxy that does the encrypting says so. A false claim can only make the caller's own cookie stricter.
        Secure = request.IsHttps || request.Headers["X-Forwarded-Proto"] == "https",
    };
}
