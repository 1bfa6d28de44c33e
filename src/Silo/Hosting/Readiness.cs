namespace GridCV.Silo.Hosting;

/// <summary>What <c>/readyz</c> reports. Each monitor sets its own part.</summary>
internal sealed class Readiness
{
    private volatile string? _clusterProblem = "joining";
    private volatile string? _certificateProblem;

    /// <summary>Set while the silo is joining, is leaving, or cannot write to its database.</summary>
    public string? ClusterProblem { get => _clusterProblem; set => _clusterProblem = value; }

    public string? CertificateProblem { get => _certificateProblem; set => _certificateProblem = value; }

    /// <summary>Why the silo is not ready; null when it is.</summary>
    public string? Problem => CertificateProblem ?? ClusterProblem;
}
