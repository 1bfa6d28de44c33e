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

    /// <summary>Every kustomization, found rather than listed, so that a new component is checked too.</summary>
    public static IEnumerable<string> Folders =>
        Directory.EnumerateFiles(Root, "kustomization.yaml", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(Root, Path.GetDirectoryName(file)!).Replace('\\', '/')).Order();

    public static bool IsComponent(string folder) => folder.StartsWith("components/", StringComparison.Ordinal);

    /// <summary>What the cluster holds once the folder is applied. Components and examples go with the base.</summary>
    public static string Installed(string folder) => folder.Split('/')[0] switch
    {
        _ when folder is "components/server-ingress" or "components/single-node" =>
            RenderBaseWith("components/server", folder),
        "components" => RenderBaseWith(folder),
        "examples" => $"{Render("base")}---\n{Render(folder)}",
        _ => Render(folder),
    };

    /// <summary>Renders a kustomization such as an operator writes.</summary>
    public static string RenderBaseWith(params string[] components)
    {
        using var site = new TempFolder();
        string Link(string folder) => Path.GetRelativePath(site.Root, Path.Combine(Root, folder));
        File.WriteAllText(
            site["kustomization.yaml"],
            $"resources: ['{Link("base")}']\ncomponents: ['{string.Join("', '", components.Select(Link))}']\n");
        return Render(site.Root);
    }

    public static string Render(string folder) => Rendered.GetOrAdd(folder, _ =>
    {
        var kubectl = Needs.Program("kubectl");
        using var temp = new TempFolder();
        File.WriteAllText(temp["kubeconfig"], NoCluster);
        var result = Tool.Run(new ProcessStartInfo(kubectl, ["kustomize", Path.Combine(Root, folder)])
        {
            Environment = { ["KUBECONFIG"] = temp["kubeconfig"] },
        });
        Assert.SkipWhen(
            result.Error.Contains("unknown field \"components\"", StringComparison.Ordinal),
            "Components need kubectl 1.21 or later.");
        Assert.True(result.ExitCode == 0, result.Error);
        return result.Output;
    });
}
