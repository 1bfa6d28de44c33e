using System.Diagnostics;

namespace GridCV.Cluster.Tests;

internal static class Waits
{
    /// <summary>Only a hang takes this long.</summary>
    public static readonly TimeSpan Generous = TimeSpan.FromMinutes(2);

    public static CancellationToken Token => TestContext.Current.CancellationToken;

    public static async Task Until(string what, Func<Task<bool>> holds, TimeSpan? within = null)
    {
        var clock = Stopwatch.StartNew();
        while (!await holds())
        {
            Assert.True(
                clock.Elapsed < (within ?? Generous),
                $"Waited {clock.Elapsed.TotalSeconds:F0} s in vain until {what}.");
            await Task.Delay(150, Token);
        }
    }

    public static Task Until(string what, Func<bool> holds) => Until(what, () => Task.FromResult(holds()));
}
