using GridCV.Client;
using GridCV.Workflows.Options;

namespace GridCV.Cli.Parsing;

/// <summary>The options that say whether a cluster is used, and how to reach it.</summary>
internal static class ClusterOptions
{
    private static readonly EnvironmentOption Gateways =
        new("cluster", "HOST:PORT[,...]", "A cluster's gateways", "GRIDCV_CLUSTER");

    public static EnvironmentOption Tls { get; } =
        new("tls", "DIR", "The folder of ca.crt, tls.crt and tls.key", "GRIDCV_TLS");

    public static IEnumerable<OptionDefinition> All => [Gateways.Definition, Tls.Definition];

    /// <summary>How to reach the cluster, or null when none is named.</summary>
    public static SweepClientOptions? Read(OptionValues values)
    {
        if (Gateways.ValueIn(values) is not { } gateways)
        {
            return null;
        }

        var options = new SweepClientOptions { TlsFolder = Tls.ValueIn(values) };
        foreach (var gateway in gateways.Split(
            ',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
        {
            options.Gateways.Add(gateway);
        }

        return options;
    }
}
