using System.Diagnostics;

namespace GridCV.Engine.Tests;

public sealed class PortablePathTests
{
    [Theory]
    [InlineData("DOTNET_EnableAVX512")]
    [InlineData("DOTNET_EnableAVX2")]
    public void The_numerical_tests_pass_on_narrower_vectors(string instructionSet)
    {
        Type[] classes =
        [
            typeof(KernelTests),
            typeof(ElementaryTests),
            typeof(BlockUpdateTests),
            typeof(RidgeTests),
            typeof(NetworkGradientTests),
            typeof(PreparationTests),
        ];
        var start = new ProcessStartInfo(
            Needs.Program("dotnet"),
            [typeof(KernelTests).Assembly.Location, .. classes.SelectMany(type => new[] { "-class", type.FullName! })]);
        start.Environment[instructionSet] = "0";
        var run = Tool.Run(start);

        Assert.True(run.ExitCode == 0, run.Output);
        Assert.Matches(@"Total: [1-9]\d+", run.Output);
    }
}
