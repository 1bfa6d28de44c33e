using System.Collections.Concurrent;
using System.Diagnostics;

namespace GridCV.Deployment.Tests;

/// <summary>Renders the folders under k8s/ with the kubectl on PATH.</summary>
internal static class Kustomize
{
    // Some builds of kubectl ask the current cluster for its version even to render, so they get a configuration with
    // no server.
    private const string NoCluster = """
        apiVersion: v1
        kind: Config
        clusters: [{name: none, cluster: {server: "none://"}}]
        contexts: [{name: none, context: {cluster: none}}]
        current-context: none
        """;

    private static readonly ConcurrentDictionary<string, string> Rendered = new();

    private static string Root => Path.Combine(Needs.Checkout, "k8s");

    /// <summary>Every kustomization, found rather than listed, so that a new overlay is checked too.</summary>
    public static IEnumerable<string> Folders =>
        Directory.EnumerateFiles(Root, "kustomization.yaml", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(Root, Path.GetDirectoryName(file)!).Replace('\\', '/')).Order();

    /// <summary>What the cluster holds once the folder is applied. An example is applied on top of the base.</summary>
    public static string Installed(string folder) =>
        folder.StartsWith("examples/", StringComparison.Ordinal)
            ? $"{Render("base")}---\n{Render(folder)}"
            : Render(folder);

    public static string Render(string folder) => Rendered.GetOrAdd(folder, _ =>
    {
        var kubectl = Needs.Program("kubectl");
        using var temp = new TempFolder();
        File.WriteAllText(temp["kubeconfig"], NoCluster);
        var result = Tool.Run(new ProcessStartInfo(kubectl, ["kustomize", Path.Combine(Root, folder)])
        {
            Environment = { ["KUBECONFIG"] = temp["kubeconfig"] },
        });
        Assert.True(result.ExitCode == 0, result.Error);
        return result.Output;
    });
}
