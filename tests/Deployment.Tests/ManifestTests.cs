using System.Text.RegularExpressions;
using YamlDotNet.Core;

namespace GridCV.Deployment.Tests;

public sealed class ManifestTests
{
    public static TheoryData<string> Folders => [.. Kustomize.Folders];

    [Theory]
    [MemberData(nameof(Folders))]
    public void Every_kustomization_renders_to_valid_objects(string folder) =>
        Assert.Empty(Faults(Kustomize.Installed(folder)));

    [Fact]
    public void All_components_combine()
    {
        var yaml = Kustomize.RenderBaseWith([.. Kustomize.Folders.Where(Kustomize.IsComponent)]);
        var installation = new Installation(yaml);

        Assert.Empty(Faults(yaml));
        Assert.Single(installation.All<k8s.Models.V2HorizontalPodAutoscaler>());
        Assert.Empty(
            ((string[])["PGPASSWORD", "PGSSLROOTCERT", "GRIDCV_KEEP_DAYS"])
                .Except(installation.Named("gridcv-silo").Container.Env.Select(variable => variable.Name)));
    }

    [Theory]
    [InlineData("base", "ConfigMap CronJob Deployment NetworkPolicy PersistentVolumeClaim PodDisruptionBudget Service")]
    [InlineData("overlays/postgres", "Deployment StatefulSet")]
    [InlineData("overlays/autoscaling", "Deployment HorizontalPodAutoscaler")]
    [InlineData("examples/sweep", "Job")]
    public void A_kustomization_holds_what_it_is_for(string folder, string kinds) =>
        Assert.Empty(
            kinds.Split(' ').Except(new Installation(Kustomize.Render(folder)).Objects.Select(item => item.Kind)));

    [Theory]
    [InlineData("readOnlyRootFilesystem:", "readOnlyRootFileSystem:")]
    [InlineData("replicas: 2", "replicas: two")]
    public void An_unknown_field_or_a_wrong_type_is_refused(string right, string wrong)
    {
        var yaml = Spoil("base", right, wrong);

        Assert.ThrowsAny<YamlException>(() => new Installation(yaml));
    }

    [Theory]
    [InlineData("base", " *image: gridcv\n", "", "Containers.Image is required")]
    [InlineData("base", " *schedule: .*\n", "", "Schedule is required")]
    [InlineData("base", "containerPort: 8080", "containerPort: 0", "ContainerPort is required")]
    [InlineData("base", "concurrencyPolicy: Forbid", "concurrencyPolicy: Never", "ConcurrencyPolicy cannot be Never")]
    [InlineData("base", "- ReadWriteOnce", "- ReadWrite", "AccessModes cannot be ReadWrite")]
    [InlineData("base", "status.podIP", "status.podIp", "FieldPath cannot be status.podIp")]
    [InlineData("base", " *restartPolicy: Never\n", "", "needs a restart policy")]
    [InlineData("base", @"0 2 \* ", "0 2 ", "schedule of five fields")]
    [InlineData("base", "httpGet:\n.*/healthz\n.*http\n *", "", "LivenessProbe has no action")]
    [InlineData("base", "( *)maxUnavailable: 1", "$0\n$1minAvailable: 1", "both a minimum and a maximum")]
    [InlineData("base", "(requests:\n *cpu:) \"2\"", "$1 \"3\"", "requests more cpu than its limit")]
    [InlineData("base", "( *)valueFrom:", "$1value: x\n$0", "both a value and a source")]
    [InlineData("overlays/autoscaling", "type: Utilization", "type: Utilisation", "cannot be Utilisation")]
    [InlineData("overlays/autoscaling", "maxReplicas: 10", "maxReplicas: 1", "minimum above its maximum")]
    public void What_the_API_server_would_refuse_is_found(string folder, string right, string wrong, string fault) =>
        AssertFound(folder, right, wrong, fault);

    [Theory]
    [InlineData("base", "(mountPath: /tmp\n *name:) tmp", "$1 scratch", "mounts scratch")]
    [InlineData("base", "(configMap:\n *name:) .*", "$1 other", "no ConfigMap other")]
    [InlineData("base", "claimName: gridcv-data", "claimName: other", "no claim other")]
    [InlineData("base", "secretName: gridcv-silo-tls", "secretName: other", "no secret other")]
    [InlineData("base", "key: connection", "key: other", "with the key other")]
    [InlineData("base", "name: POD_IP", "name: IP", "does not define POD_IP")]
    [InlineData("base", "(/healthz\n *port:) http", "$1 web", "probe of gridcv-silo names no port")]
    [InlineData("base", "targetPort: gateway", "targetPort: 30001", "Service gridcv names no port")]
    [InlineData("base", "port: silo", "port: peers", "NetworkPolicy gridcv-silo names no port")]
    [InlineData("base", "(labels:\n.*name:) gridcv-silo", "$1 silo", "does not select its own pods")]
    [InlineData("base", "(labels:\n.*name:) gridcv-silo", "$1 silo", "PodDisruptionBudget gridcv-silo selects 0")]
    [InlineData("overlays/postgres", "serviceName: .*", "serviceName: gridcv", "no headless Service")]
    [InlineData("overlays/autoscaling", "(    kind: Deployment\n *name:) .*", "$1 other", "no Deployment other")]
    [InlineData("overlays/autoscaling", "  strategy:", "  replicas: 2\n$0", "fixes the replicas")]
    public void A_reference_to_nothing_is_found(string folder, string right, string wrong, string fault) =>
        AssertFound(folder, right, wrong, fault);

    [Theory]
    [InlineData("base", "runAsNonRoot: true", "runAsNonRoot: false", "may run as root")]
    [InlineData("base", "runAsUser: 1654", "runAsUser: 1000", "the image's user")]
    [InlineData("base", "Token: false", "Token: true", "holds a token")]
    [InlineData("base", "Filesystem: true", "Filesystem: false", "can write to its root")]
    [InlineData("base", "- ALL", "- NET_RAW", "has privileges")]
    [InlineData("base", " *cpu: 500m\n", "", "lacks a request")]
    [InlineData("base", "value: /tls", "value: /certs", "has no TLS")]
    [InlineData("base", "--listen=any", "--insecure", "has no TLS")]
    [InlineData("base", "( *)startupProbe:\n(\\1 .*\n)+", "", "lacks a probe")]
    [InlineData("base", "GracePeriodSeconds: 30", "GracePeriodSeconds: 10", "grace period is too short")]
    [InlineData("base", "Policy: Forbid", "Policy: Allow", "may overlap")]
    [InlineData("base", @"\A", "apiVersion: v1\nkind: Secret\nmetadata: {name: s}\n---\n", "secret is committed")]
    [InlineData("base", "port: silo", "port: http", "Silos cannot reach each other")]
    [InlineData("base", "port: gateway", "port: silo", "gridcv-retrain cannot reach the gateway")]
    [InlineData("base", "port: gateway", "port: silo", "can reach the silos' own port")]
    [InlineData(
        "base", "podSelector:\n *matchLabels:\n *gridcv/client.*", "podSelector: {}", "Any pod can reach the gateway")]
    [InlineData("overlays/postgres", "Username=gridcv", "$0;Password=x", "has a password")]
    [InlineData(
        "overlays/postgres", "gridcv-silo(\n *ports:\n *- port: postgres)", "other$1", "cannot reach the database")]
    [InlineData(
        "overlays/postgres",
        "from:\n.*\n.*\n.*\n *(ports:\n *- port: postgres)",
        "$1",
        "Any pod can reach the database")]
    public void A_broken_promise_is_found(string folder, string right, string wrong, string fault) =>
        AssertFound(folder, right, wrong, fault);

    [Theory]
    [InlineData("base", "emptyDir:\n *sizeLimit: .*", "emptyDir: {}", "can fill its node's disk")]
    [InlineData("base", " *- --record\n", "", "not recorded")]
    [InlineData("base", "- /models/registry", "- /data/registry", "not recorded")]
    [InlineData("base", "(GRIDCV_NOTIFY\n *)valueFrom:(\n.*){4}", "$1value: x", "not from a secret")]
    [InlineData("components/server", " *- --host=.*\n", "", "name is refused")]
    [InlineData("components/server", "sizeLimit: 10Gi", "sizeLimit: 4Gi", "evicted")]
    [InlineData("components/server", "maxUnavailable: 1", "maxUnavailable: 2", "stop both servers")]
    [InlineData("components/server", "ReadWriteMany", "ReadWriteOnce", "would never end")]
    [InlineData("components/single-node", "(name: gridcv-forecast\n) *gridcv/registry.*\n", "$1", "cannot be mounted")]
    [InlineData("components/server-ingress", "(service:\n *name:) .*", "$1 other", "leads to no Service")]
    [InlineData("components/server-ingress", "host: gridcv.example", "host: other.example", "no certificate")]
    [InlineData("components/server-ingress", "512m", "1m", "another upload limit")]
    public void A_fault_of_the_servers_or_the_forecast_is_found(
        string folder, string right, string wrong, string fault) => AssertFound(folder, right, wrong, fault);

    private static void AssertFound(string folder, string right, string wrong, string fault) =>
        Assert.Contains(Faults(Spoil(folder, right, wrong)), found => found.Contains(fault, StringComparison.Ordinal));

    private static string Spoil(string folder, string pattern, string replacement) =>
        Regex.Replace(Kustomize.Installed(folder), pattern, replacement);

    /// <summary>References are followed only once the required fields are known to be there.</summary>
    private static List<string> Faults(string yaml)
    {
        var installation = new Installation(yaml);
        var faults = SchemaRules.Faults(installation).ToList();
        return faults.Count > 0
            ? faults
            :
            [
                .. ReferenceRules.Faults(installation),
                .. PolicyRules.Faults(installation),
                .. ServerRules.Faults(installation),
            ];
    }
}
