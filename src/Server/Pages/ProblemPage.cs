using GridCV.Server.Http;
using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Pages;

/// <summary>An error as a page. For a browser that is not signed in, it is the form that signs it in.</summary>
internal static class ProblemPage
{
    public static WebPage Of(Problem problem) => problem.Status == StatusCodes.Status401Unauthorized
        ? SignIn()
        : new WebPage(problem.Title, Section: null, $"""
            <h1>{HeadlineOf(problem.Status)}</h1>
            <p class='error'>{problem.Detail}</p>
            <p>{PageParts.Link(WebPage.Sweeps, "Go to the sweeps")}</p>
            """);

    private static string HeadlineOf(int status) => status switch
    {
        StatusCodes.Status404NotFound => "There is no such page",
        StatusCodes.Status403Forbidden => "This needs the other token",
        StatusCodes.Status503ServiceUnavailable => "This is out of reach at the moment",
        _ => "This page cannot be shown",
    };

    private static WebPage SignIn() => new("Sign in", Section: null, $"""
        <form id='sign-in' class='card narrow' method='post' action='/login'>
        <h1>Sign in</h1>
        <p>Open the link that the server printed when it started, or enter a token from whoever runs it.</p>
        <label for='token'>Token</label>
        <input id='token' type='password' autocomplete='current-password' required autofocus>
        <p class='error' role='alert' hidden></p>
        <button class='primary'>Sign in</button>
        </form>
        """);
}
