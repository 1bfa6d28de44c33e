using GridCV.Engine;

namespace GridCV.Server.Settings;

/// <summary>The options that this project's messages mention.</summary>
internal static class ServerKeys
{
    public static readonly OptionKey Data = new("data");
    public static readonly OptionKey Host = new("host");
    public static readonly OptionKey Https = new("https");
    public static readonly OptionKey Insecure = new("insecure");
    public static readonly OptionKey Listen = new("listen");
    public static readonly OptionKey MaxFiles = new("max-files");
    public static readonly OptionKey MaxForecastRate = new("max-forecast-rate");
    public static readonly OptionKey MaxSweeps = new("max-sweeps");
    public static readonly OptionKey MaxUploadMb = new("max-upload-mb");
    public static readonly OptionKey MaxUploadRate = new("max-upload-rate");
    public static readonly OptionKey Out = new("out");
    public static readonly OptionKey PathPrefix = new("path-prefix");
    public static readonly OptionKey Port = new("port");
    public static readonly OptionKey Promote = new("promote");
    public static readonly OptionKey Registry = new("registry");
    public static readonly OptionKey TrustedProxy = new("trusted-proxy");
}
