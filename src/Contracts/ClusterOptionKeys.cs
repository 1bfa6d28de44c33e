using GridCV.Engine;

namespace GridCV.Contracts;

/// <summary>The options that the messages of clients and silos mention.</summary>
internal static class ClusterOptionKeys
{
    public static readonly OptionKey Address = new("address");
    public static readonly OptionKey Bin = new("bin");
    public static readonly OptionKey CacheMb = new("cache-mb");
    public static readonly OptionKey Crop = new("crop");
    public static readonly OptionKey GatewayPort = new("gateway-port");
    public static readonly OptionKey HttpPort = new("http-port");
    public static readonly OptionKey Insecure = new("insecure");
    public static readonly OptionKey KeepDays = new("keep-days");
    public static readonly OptionKey Listen = new("listen");
    public static readonly OptionKey MaxCells = new("max-cells");
    public static readonly OptionKey MaxDatasetMb = new("max-dataset-mb");
    public static readonly OptionKey Out = new("out");
    public static readonly OptionKey Port = new("port");
    public static readonly OptionKey Select = new("select");
    public static readonly OptionKey Store = new("store");
    public static readonly OptionKey Threads = new("threads");
    public static readonly OptionKey Tls = new("tls");
}
