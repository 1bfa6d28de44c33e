using k8s.Models;

namespace GridCV.Deployment.Tests;

/// <summary>Every name, label and port that a manifest refers to exists. The API server checks few of these.</summary>
internal static class ReferenceRules
{
    public static IEnumerable<string> Faults(Installation installation) =>
        installation.Workloads.SelectMany(workload => Volumes(installation, workload).Concat(Container(workload)))
            .Concat(Selectors(installation))
            .Concat(Scaling(installation))
            .Where(rule => !rule.Holds).Select(rule => rule.Fault);

    private static IEnumerable<(bool Holds, string Fault)> Volumes(Installation installation, Workload workload)
    {
        var volumes = workload.Pod.Volumes ?? [];
        foreach (var mount in workload.Container.VolumeMounts ?? [])
        {
            var exists = volumes.Select(volume => volume.Name).Concat(workload.Claims).Contains(mount.Name);
            yield return (exists, $"{workload.Name} mounts {mount.Name}, which is not a volume");
        }

        foreach (var volume in volumes)
        {
            var map = volume.ConfigMap?.Name;
            var claim = volume.PersistentVolumeClaim?.ClaimName;
            var secret = volume.Secret?.SecretName;
            yield return (map is null || installation.Find<V1ConfigMap>(map) is not null,
                $"There is no ConfigMap {map}");
            var claimed = claim is null || installation.Find<V1PersistentVolumeClaim>(claim) is not null;
            yield return (claimed, $"There is no claim {claim}");
            yield return (secret is null || OperationsPage.Secrets.ContainsKey(secret),
                $"The docs create no secret {secret}");
        }
    }

    private static IEnumerable<(bool Holds, string Fault)> Container(Workload workload)
    {
        var container = workload.Container;
        var variables = container.Env ?? [];
        foreach (var key in variables.Select(variable => variable.ValueFrom?.SecretKeyRef)
            .OfType<V1SecretKeySelector>())
        {
            var exists = OperationsPage.Secrets.GetValueOrDefault(key.Name)?.ContainsKey(key.Key) ?? false;
            yield return (exists, $"The docs create no secret {key.Name} with the key {key.Key}");
        }

        foreach (var name in (container.Args ?? []).SelectMany(Variables.In))
        {
            yield return (variables.Any(variable => variable.Name == name), $"{workload.Name} does not define {name}");
        }

        foreach (var probe in new[] { container.StartupProbe, container.LivenessProbe, container.ReadinessProbe })
        {
            var port = probe?.HttpGet?.Port;
            yield return (port is null || workload.Port(port) is not null, $"A probe of {workload.Name} names no port");
        }

        yield return (workload.Has(workload.Selector?.MatchLabels), $"{workload.Name} does not select its own pods");
    }

    private static IEnumerable<(bool Holds, string Fault)> Selectors(Installation installation)
    {
        var selectors = installation.Objects.Select(item => item switch
        {
            V1Service { Spec: var spec } =>
                (item, spec.Selector, spec.Ports.Select(port => port.TargetPort ?? port.Port)),
            V1PodDisruptionBudget { Spec: var spec } => (item, spec.Selector.MatchLabels, []),
            V1NetworkPolicy { Spec: var spec } =>
                (item, spec.PodSelector.MatchLabels,
                    spec.Ingress.SelectMany(rule => rule.Ports ?? []).Select(port => port.Port)),
            _ => (item, null!, Enumerable.Empty<IntOrString>()),
        });
        foreach (var (owner, selector, ports) in selectors.Where(entry => entry.Item2 is not null))
        {
            var pods = installation.Selected(selector);
            yield return (pods.Count == 1, $"{owner.Kind} {owner.Name()} selects {pods.Count} workloads");
            foreach (var port in ports)
            {
                var declared = pods.All(pod => pod.Port(port) is not null);
                yield return (declared, $"{owner.Kind} {owner.Name()} names no port: {port.Value}");
            }
        }

        foreach (var set in installation.All<V1StatefulSet>())
        {
            var service = installation.Find<V1Service>(set.Spec.ServiceName);
            yield return (service?.Spec.ClusterIP == "None", $"There is no headless Service {set.Spec.ServiceName}");
        }
    }

    private static IEnumerable<(bool Holds, string Fault)> Scaling(Installation installation)
    {
        foreach (var target in installation.All<V2HorizontalPodAutoscaler>()
            .Select(scaler => scaler.Spec.ScaleTargetRef))
        {
            var deployment = installation.Find<V1Deployment>(target.Name);
            yield return (deployment?.Kind == target.Kind, $"There is no {target.Kind} {target.Name} to scale");
            yield return (deployment?.Spec.Replicas is null,
                $"{target.Name} fixes the replicas that its autoscaler sets");
        }
    }
}
