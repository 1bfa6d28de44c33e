using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Http;

/// <summary>What a caller may do, or what a route needs. Each level includes those before it.</summary>
internal enum Access
{
    Public,
    Read,
    Write,
}

/// <summary>A method and a path that the server answers. No route can be declared without its access.</summary>
internal sealed record Route(string Method, string Pattern, Access Access, RequestDelegate Handle)
{
    public static Route Get(string pattern, Access access, RequestDelegate handle) =>
        new(HttpMethods.Get, pattern, access, handle);

    public static Route Post(string pattern, Access access, RequestDelegate handle) =>
        new(HttpMethods.Post, pattern, access, handle);
}
