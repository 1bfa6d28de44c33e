using k8s;
using k8s.Models;

namespace GridCV.Deployment.Tests;

/// <summary>Rendered manifests, as the API's types.</summary>
internal sealed class Installation
{
    /// <summary>Throws on an unknown kind, an unknown field or a value of the wrong type.</summary>
    public Installation(string yaml)
    {
        Objects = [.. KubernetesYaml.LoadAllFromString(yaml, strict: true).Cast<IKubernetesObject<V1ObjectMeta>>()];
        Workloads = [.. Objects.Select(Workload.Of).OfType<Workload>()];
    }

    public IReadOnlyList<IKubernetesObject<V1ObjectMeta>> Objects { get; }

    public IReadOnlyList<Workload> Workloads { get; }

    public IEnumerable<T> All<T>() => Objects.OfType<T>();

    public T? Find<T>(string? name)
        where T : class, IKubernetesObject<V1ObjectMeta> => All<T>().FirstOrDefault(item => item.Name() == name);

    public Workload Named(string name) => Workloads.Single(workload => workload.Name == name);

    public List<Workload> Selected(IDictionary<string, string>? selector) =>
        [.. Workloads.Where(workload => workload.Has(selector))];

    /// <summary>Whether the network policies let one workload's pods connect to a port of another's.</summary>
    public bool Allows(Workload from, Workload to, string port)
    {
        var policies = All<V1NetworkPolicy>().Where(policy => to.Has(policy.Spec.PodSelector?.MatchLabels)).ToList();
        return policies.Count == 0 || policies.SelectMany(policy => policy.Spec.Ingress ?? []).Any(rule =>
            (rule.FromProperty?.Any(peer => peer.NamespaceSelector is null && from.Has(peer.PodSelector?.MatchLabels))
                ?? true)
            && (rule.Ports?.Any(allowed => to.Port(allowed.Port) == to.Port(port)) ?? true));
    }
}
