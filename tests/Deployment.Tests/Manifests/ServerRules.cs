using k8s.Models;

namespace GridCV.Deployment.Tests;

/// <summary>What the docs promise of the forecast job, the servers and their Ingress.</summary>
internal static class ServerRules
{
    private const string Name = "gridcv-server";

    public static IEnumerable<string> Faults(Installation installation) => Forecast(installation)
        .Concat(installation.Workloads.Where(workload => workload.Name == Name)
            .SelectMany(server => Server(installation, server).Concat(Ingresses(installation, server))))
        .Where(rule => !rule.Holds).Select(rule => rule.Fault);

    private static string? Argument(Workload workload, string option) => workload.Container.Args
        .FirstOrDefault(word => word.StartsWith($"--{option}=", StringComparison.Ordinal))?.Split('=', 2)[1];

    private static IEnumerable<(bool Holds, string Fault)> Forecast(Installation installation)
    {
        var job = installation.Named("gridcv-forecast").Container;
        var registry = Argument(installation.Named("gridcv-retrain"), "registry");
        var isWritable = job.VolumeMounts.Any(mount => mount.ReadOnlyProperty != true
            && job.Args[1].StartsWith($"{mount.MountPath}/", StringComparison.Ordinal));
        yield return (job.Args[1] == registry && isWritable && job.Args.Contains("--record"),
            "The forecast is not recorded in the registry");
        yield return (job.Env.Any(variable => variable is { Name: "GRIDCV_NOTIFY", ValueFrom.SecretKeyRef: not null }),
            "The webhook's address is not from a secret");
    }

    private static IEnumerable<(bool Holds, string Fault)> Server(Installation installation, Workload server)
    {
        yield return (Argument(server, "host")?.Split(',').Contains(Name) == true, "The Service's name is refused");

        // Training uploads and forecasts may each take four times the largest upload.
        var scratch = server.Pod.Volumes.Single(volume => volume.EmptyDir is not null).EmptyDir.SizeLimit;
        var uploads = 8 * new ResourceQuantity($"{Argument(server, "max-upload-mb")}Mi").ToInt64();
        yield return (scratch?.ToInt64() > uploads, "Uploads can get a server evicted");

        var hasBudget = installation.All<V1PodDisruptionBudget>().Any(budget =>
            server.Has(budget.Spec.Selector.MatchLabels) && budget.Spec.MaxUnavailable?.Value == "1");
        if (installation.Find<V1PersistentVolumeClaim>("gridcv-models")!.Spec.AccessModes is ["ReadWriteMany"])
        {
            var isSpread = server.Pod is { Affinity: null, TopologySpreadConstraints: [_, ..] };
            yield return (hasBudget && isSpread, "A drain can stop both servers");
            yield break;
        }

        yield return (!hasBudget, "A drain would never end");
        foreach (var name in new[] { Name, "gridcv-retrain", "gridcv-forecast" })
        {
            var pod = installation.Named(name);
            var terms = pod.Pod.Affinity?.PodAffinity?.RequiredDuringSchedulingIgnoredDuringExecution;
            yield return (terms is [{ LabelSelector.MatchLabels: var labels }] && server.Has(labels) && pod.Has(labels),
                $"{name} may run where the registry cannot be mounted");
        }
    }

    private static IEnumerable<(bool Holds, string Fault)> Ingresses(Installation installation, Workload server)
    {
        foreach (var ingress in installation.All<V1Ingress>())
        {
            var rule = ingress.Spec.Rules.Single();
            var backend = rule.Http.Paths.Single().Backend.Service;
            var ports = installation.Find<V1Service>(backend.Name)?.Spec.Ports ?? [];
            yield return (ports.Any(port => port.Name == backend.Port.Name), "The Ingress leads to no Service");
            yield return (
                ingress.Spec.Tls is [var tls] && tls.Hosts.Contains(rule.Host)
                    && OperationsPage.Secrets.ContainsKey(tls.SecretName),
                "The Ingress has no certificate");
            var size = ingress.GetAnnotation("nginx.ingress.kubernetes.io/proxy-body-size");
            yield return (size == $"{Argument(server, "max-upload-mb")}m", "The Ingress has another upload limit");
        }
    }
}
