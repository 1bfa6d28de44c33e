using System.Collections;
using k8s.Models;

namespace GridCV.Deployment.Tests;

/// <summary>What the API server demands beyond the types that k8s/ uses: required fields and enum values.</summary>
internal static class SchemaRules
{
    private static readonly Dictionary<Type, string[]> Required = new()
    {
        [typeof(V1Deployment)] = ["Metadata", "Spec"],
        [typeof(V1DeploymentSpec)] = ["Selector", "Template"],
        [typeof(V1StatefulSet)] = ["Metadata", "Spec"],
        [typeof(V1StatefulSetSpec)] = ["Selector", "Template", "ServiceName"],
        [typeof(V1CronJob)] = ["Metadata", "Spec"],
        [typeof(V1CronJobSpec)] = ["Schedule", "JobTemplate"],
        [typeof(V1JobTemplateSpec)] = ["Spec"],
        [typeof(V1Job)] = ["Metadata", "Spec"],
        [typeof(V1JobSpec)] = ["Template"],
        [typeof(V1PodTemplateSpec)] = ["Spec"],
        [typeof(V1PodSpec)] = ["Containers"],
        [typeof(V1Container)] = ["Name", "Image"],
        [typeof(V1ContainerPort)] = ["ContainerPort"],
        [typeof(V1EnvVar)] = ["Name"],
        [typeof(V1ObjectFieldSelector)] = ["FieldPath"],
        [typeof(V1SecretKeySelector)] = ["Name", "Key"],
        [typeof(V1HTTPGetAction)] = ["Port"],
        [typeof(V1ExecAction)] = ["Command"],
        [typeof(V1SeccompProfile)] = ["Type"],
        [typeof(V1TopologySpreadConstraint)] = ["MaxSkew", "TopologyKey", "WhenUnsatisfiable"],
        [typeof(V1Volume)] = ["Name"],
        [typeof(V1VolumeMount)] = ["Name", "MountPath"],
        [typeof(V1SecretVolumeSource)] = ["SecretName"],
        [typeof(V1PersistentVolumeClaimVolumeSource)] = ["ClaimName"],
        [typeof(V1PersistentVolumeClaimSpec)] = ["AccessModes", "Resources"],
        [typeof(V1VolumeResourceRequirements)] = ["Requests"],
        [typeof(V1ServiceSpec)] = ["Ports", "Selector"],
        [typeof(V1ServicePort)] = ["Port"],
        [typeof(V1PodDisruptionBudgetSpec)] = ["Selector"],
        [typeof(V1HTTPIngressPath)] = ["PathType", "Backend"],
        [typeof(V1NetworkPolicySpec)] = ["PodSelector"],
        [typeof(V2HorizontalPodAutoscalerSpec)] = ["ScaleTargetRef", "MaxReplicas"],
        [typeof(V2CrossVersionObjectReference)] = ["Kind", "Name"],
        [typeof(V2MetricSpec)] = ["Type"],
        [typeof(V2ResourceMetricSource)] = ["Name", "Target"],
        [typeof(V2MetricTarget)] = ["Type"],
        [typeof(V2HPAScalingPolicy)] = ["Type", "Value", "PeriodSeconds"],
    };

    private static readonly Dictionary<(Type, string), string[]> Allowed = new()
    {
        [(typeof(V1DeploymentStrategy), "Type")] = ["RollingUpdate", "Recreate"],
        [(typeof(V1CronJobSpec), "ConcurrencyPolicy")] = ["Allow", "Forbid", "Replace"],
        [(typeof(V1PodSpec), "RestartPolicy")] = ["Always", "OnFailure", "Never"],
        [(typeof(V1PodSecurityContext), "FsGroupChangePolicy")] = ["Always", "OnRootMismatch"],
        [(typeof(V1SeccompProfile), "Type")] = ["RuntimeDefault", "Localhost", "Unconfined"],
        [(typeof(V1TopologySpreadConstraint), "WhenUnsatisfiable")] = ["DoNotSchedule", "ScheduleAnyway"],
        [(typeof(V1Container), "ImagePullPolicy")] = ["Always", "IfNotPresent", "Never"],
        [(typeof(V1HTTPIngressPath), "PathType")] = ["Exact", "Prefix", "ImplementationSpecific"],
        [(typeof(V1ContainerPort), "Protocol")] = ["TCP", "UDP", "SCTP"],
        [(typeof(V1ObjectFieldSelector), "FieldPath")] =
            ["metadata.name", "metadata.namespace", "spec.nodeName", "status.podIP"],
        [(typeof(V1PersistentVolumeClaimSpec), "AccessModes")] =
            ["ReadWriteOnce", "ReadWriteOncePod", "ReadWriteMany", "ReadOnlyMany"],
        [(typeof(V1ServiceSpec), "Type")] = ["ClusterIP", "NodePort", "LoadBalancer", "ExternalName"],
        [(typeof(V1ServicePort), "Protocol")] = ["TCP", "UDP", "SCTP"],
        [(typeof(V1NetworkPolicySpec), "PolicyTypes")] = ["Ingress", "Egress"],
        [(typeof(V2MetricSpec), "Type")] = ["Resource", "ContainerResource", "Pods", "Object", "External"],
        [(typeof(V2MetricTarget), "Type")] = ["Utilization", "Value", "AverageValue"],
        [(typeof(V2HPAScalingPolicy), "Type")] = ["Pods", "Percent"],
    };

    public static IEnumerable<string> Faults(Installation installation) =>
        installation.Objects.SelectMany(item => Faults(item, $"{item.Kind} {item.Name()}"));

    private static List<string> Faults(object node, string path)
    {
        var type = node.GetType();
        var faults = Required.GetValueOrDefault(type, [])
            .Where(name => type.GetProperty(name)!.GetValue(node) is null or "" or 0 or ICollection { Count: 0 })
            .Select(name => $"{path}.{name} is required")
            .Concat(Conditions(node).Select(fault => $"{path} {fault}"))
            .ToList();

        // The API's structures are named for their version: V1Container, V2MetricSpec.
        foreach (var property in type.Name is ['V', >= '1' and <= '9', ..] ? type.GetProperties() : [])
        {
            var value = property.GetValue(node);
            foreach (var item in (value as IList ?? new[] { value }).OfType<object>())
            {
                var isAllowed = Allowed.GetValueOrDefault((type, property.Name))?.Contains(item) ?? true;
                var place = $"{path}.{property.Name}";
                faults.AddRange(isAllowed ? Faults(item, place) : [$"{place} cannot be {item}"]);
            }
        }

        return faults;
    }

    private static IEnumerable<string> Conditions(object node) => node switch
    {
        V1JobSpec { Template.Spec.RestartPolicy: null or "Always" } => ["needs a restart policy of Never or OnFailure"],
        V1CronJobSpec { Schedule: { } schedule } when schedule.Split(' ').Length != 5 =>
            ["needs a schedule of five fields"],
        V1EnvVar { Value: not null, ValueFrom: not null } => ["has both a value and a source"],
        V1Probe { HttpGet: null, Exec: null, TcpSocket: null, Grpc: null } => ["has no action"],
        V1PodDisruptionBudgetSpec { MinAvailable: not null, MaxUnavailable: not null } =>
            ["has both a minimum and a maximum"],
        V2HorizontalPodAutoscalerSpec scale when scale.MinReplicas > scale.MaxReplicas =>
            ["has a minimum above its maximum"],
        V1ResourceRequirements { Requests: { } requests, Limits: { } limits } => limits
            .Where(limit =>
                requests.TryGetValue(limit.Key, out var request) && request.ToDecimal() > limit.Value.ToDecimal())
            .Select(limit => $"requests more {limit.Key} than its limit"),
        _ => [],
    };
}
