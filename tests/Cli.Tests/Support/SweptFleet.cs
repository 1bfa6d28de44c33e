[assembly: AssemblyFixture(typeof(GridCV.Cli.Tests.SweptFleet))]

namespace GridCV.Cli.Tests;

/// <summary>
/// One finished sweep in <c>run</c>, for the tests that only read it, with unseen assets in <c>test.npy</c> and
/// <c>young.npy</c>.
/// </summary>
public sealed class SweptFleet : IDisposable
{
    public SweptFleet()
    {
        var test = SmallFleet.Simulate(20, seed: 1);
        Folder.Save(SmallFleet.Simulate(60));
        Folder.Save(test, "test");
        Folder.Save(test.With(test.Assets.Select(asset => asset.FirstFrames(YoungFrames))), "young");
        Sweep = Folder.Succeed($"sweep {SmallFleet.Data} {SmallFleet.Grid} --out run");
    }

    internal static int YoungFrames => 5;

    internal TempFolder Folder { get; } = new();

    internal ToolResult Sweep { get; }

    public void Dispose() => Folder.Dispose();
}
