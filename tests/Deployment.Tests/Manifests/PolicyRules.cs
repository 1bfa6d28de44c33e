using GridCV.Silo.Hosting;
using k8s.Models;

namespace GridCV.Deployment.Tests;

/// <summary>What the operations page promises of every installation.</summary>
internal static class PolicyRules
{
    public static IEnumerable<string> Faults(Installation installation) =>
        installation.Workloads.SelectMany(Confinement).Concat(Cluster(installation))
            .Where(rule => !rule.Holds).Select(rule => rule.Fault);

    private static IEnumerable<(bool Holds, string Fault)> Confinement(Workload workload)
    {
        var name = workload.Name;
        var pod = workload.Pod;
        var container = workload.Container;
        yield return (pod.SecurityContext is { RunAsNonRoot: true, RunAsUser: > 0 }, $"{name} may run as root");
        yield return (pod.AutomountServiceAccountToken == false, $"{name} holds a token for the Kubernetes API");
        yield return (container.SecurityContext?.ReadOnlyRootFilesystem == true, $"{name} can write to its root");
        var unprivileged = container.SecurityContext is { AllowPrivilegeEscalation: false, Capabilities.Drop: ["ALL"] };
        yield return (unprivileged, $"{name} has privileges");
        yield return (container.Resources?.Requests?.Keys.Order().ToArray() is ["cpu", "memory"],
            $"{name} lacks a request");
        foreach (var variable in container.Env ?? [])
        {
            var isPassword = variable.Value is not null
                && (variable.Name + variable.Value).Contains("password", StringComparison.OrdinalIgnoreCase);
            yield return (!isPassword, $"{name} has a password in {variable.Name}");
        }

        foreach (var volume in pod.Volumes ?? [])
        {
            yield return (volume.EmptyDir is not { SizeLimit: null }, $"{name} can fill its node's disk");
        }

        if (container.Image == "gridcv")
        {
            var tls = container.Env?.FirstOrDefault(variable => variable.Name == "GRIDCV_TLS")?.Value;
            var mounted = container.VolumeMounts?.Any(mount => mount.MountPath == tls) ?? false;
            yield return (
                (mounted || container.Args is ["predict", ..]) && container.Args?.Contains("--insecure") != true,
                $"{name} has no TLS");
            yield return (pod.SecurityContext?.RunAsUser == Dockerfile.User,
                $"{name} does not run as the image's user");
        }
    }

    private static IEnumerable<(bool Holds, string Fault)> Cluster(Installation installation)
    {
        var silo = installation.Named("gridcv-silo");
        var probed = silo.Container is { StartupProbe: not null, LivenessProbe: not null, ReadinessProbe: not null };
        yield return (probed, "The silo lacks a probe");
        yield return (silo.Pod.TerminationGracePeriodSeconds > ClusterSilo.ShutdownSeconds,
            "The grace period is too short");
        yield return (!installation.All<V1Secret>().Any(), "A secret is committed");
        yield return (installation.All<V1CronJob>().All(cron => cron.Spec.ConcurrencyPolicy == "Forbid"),
            "Runs may overlap");
        yield return (installation.Allows(silo, silo, "silo"), "Silos cannot reach each other");

        var stranger = silo with { Labels = new Dictionary<string, string>() };
        yield return (!installation.Allows(stranger, silo, "gateway"), "Any pod can reach the gateway");
        foreach (var other in installation.Workloads.Where(workload => workload != silo))
        {
            if (other.Container.Image == "gridcv")
            {
                var isClient = other.Container.Env.Any(variable => variable.Name == "GRIDCV_CLUSTER");
                yield return (installation.Allows(other, silo, "gateway") == isClient,
                    $"{other.Name} {(isClient ? "cannot" : "can")} reach the gateway");
                yield return (!installation.Allows(other, silo, "silo"), $"{other.Name} can reach the silos' own port");
            }
            else
            {
                yield return (installation.Allows(silo, other, "postgres"), "Silos cannot reach the database");
                yield return (!installation.Allows(stranger, other, "postgres"), "Any pod can reach the database");
            }
        }
    }
}
