using k8s;
using k8s.Models;

namespace GridCV.Deployment.Tests;

/// <summary>Anything that makes pods, reduced to the pod that it makes.</summary>
internal sealed record Workload(
    string Name, IDictionary<string, string> Labels, V1PodSpec Pod, V1LabelSelector? Selector = null)
{
    /// <summary>The volumes that a StatefulSet adds to its pods.</summary>
    public IEnumerable<string> Claims { get; init; } = [];

    public V1Container Container => Pod.Containers.Single();

    public static Workload? Of(IKubernetesObject<V1ObjectMeta> owner) => owner switch
    {
        V1Pod pod => Of(owner, new() { Metadata = pod.Metadata, Spec = pod.Spec }),
        V1Job job => Of(owner, job.Spec?.Template),
        V1CronJob cron => Of(owner, cron.Spec?.JobTemplate?.Spec?.Template),
        V1Deployment deployment => Of(owner, deployment.Spec?.Template, deployment.Spec?.Selector),
        V1StatefulSet set when Of(owner, set.Spec?.Template, set.Spec?.Selector) is { } workload =>
            workload with { Claims = set.Spec!.VolumeClaimTemplates?.Select(claim => claim.Name()) ?? [] },
        _ => null,
    };

    /// <summary>Whether a selector picks these pods. An empty one picks all.</summary>
    public bool Has(IDictionary<string, string>? selector) => selector?.All(Labels.Contains) ?? true;

    /// <summary>The number of a declared port, given by name or number; null when there is none.</summary>
    public int? Port(IntOrString? port) =>
        Container.Ports?.FirstOrDefault(
            declared => declared.Name == port?.Value || $"{declared.ContainerPort}" == port?.Value)
            ?.ContainerPort;

    private static Workload? Of(
        IKubernetesObject<V1ObjectMeta> owner, V1PodTemplateSpec? template, V1LabelSelector? selector = null) =>
        template?.Spec is { } pod
            ? new(owner.Name(), template.Metadata?.Labels ?? new Dictionary<string, string>(), pod, selector)
            : null;
}
