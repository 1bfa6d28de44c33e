using System.Net;
using GridCV.Engine;
using GridCV.Server.Http;
using GridCV.Workflows;

namespace GridCV.Server.Settings;

/// <summary>How to run the server. It is no record, because a record's text would show the tokens.</summary>
internal sealed class ServerSettings
{
    public const int DefaultPort = 8090;
    public const string TokenVariable = "GRIDCV_TOKEN";
    public const string ReadTokenVariable = "GRIDCV_READ_TOKEN";

    /// <summary>Holds the uploads while they are read, and the sweeps unless a cluster does.</summary>
    public required string DataFolder { get; init; }

    public IPAddress Listen { get; init; } = IPAddress.Loopback;

    /// <summary>Zero for any free port.</summary>
    public int Port { get; init; } = DefaultPort;

    /// <summary>The folder of the certificate and its key. Null for plain HTTP.</summary>
    public string? HttpsFolder { get; init; }

    public bool Insecure { get; init; }

    /// <summary>Further names under which callers reach the server.</summary>
    public IReadOnlyList<string> Hosts { get; init; } = [];

    /// <summary>The addresses or networks of the proxies whose X-Forwarded headers are believed.</summary>
    public IReadOnlyList<string> Proxies { get; init; } = [];

    /// <summary>The path under which callers reach the server, such as <c>/gridcv</c>. Empty for the root.</summary>
    public string Prefix { get; init; } = "";

    public string? Registry { get; init; }

    public ComputeOptions Compute { get; init; } = new();

    /// <summary>May do everything.</summary>
    public string? Token { get; init; }

    /// <summary>May only read and predict.</summary>
    public string? ReadToken { get; init; }

    public ServerLimits Limits { get; init; } = new();

    public bool IsLoopback => IPAddress.IsLoopback(Listen);

    public void Validate() => InputException.ThrowIfAny([.. Faults(), .. Limits.Faults()]);

    private IEnumerable<string> Faults()
    {
        if (Port is < 0 or > IPEndPoint.MaxPort)
        {
            yield return $"{ServerKeys.Port} must be from 1 to 65535, or 0 for any free port, but it is {Port}.";
        }

        if (!IsLoopback && HttpsFolder is null && !Insecure)
        {
            yield return $"On {Listen}, tokens and data would cross the network unencrypted. Give {ServerKeys.Https} "
                + $"DIR to use TLS, or {ServerKeys.Insecure} if the network is trusted or a proxy does the encrypting.";
        }

        if (Token is not null && Token == ReadToken)
        {
            yield return $"{TokenVariable} and {ReadTokenVariable} are the same. Make them differ, or unset one.";
        }

        if ($"{Token}{ReadToken}".Any(letter => letter is <= ' ' or > '~'))
        {
            yield return $"{TokenVariable} and {ReadTokenVariable} may hold only ASCII letters, digits and "
                + "punctuation, since they are sent in a header.";
        }

        foreach (var host in Hosts.Where(host => Uri.CheckHostName(host) == UriHostNameType.Unknown))
        {
            yield return $"{ServerKeys.Host} needs names with no port, such as gridcv.example, but one is '{host}'.";
        }

        foreach (var proxy in Proxies.Where(proxy => TrustedProxies.Parse(proxy) is null))
        {
            yield return $"{ServerKeys.TrustedProxy} needs IP addresses or networks, such as 127.0.0.1 or 10.0.0.0/8, "
                + $"but one is '{proxy}'.";
        }

        if (!PathPrefix.IsValid(Prefix))
        {
            yield return $"{ServerKeys.PathPrefix} needs a path of letters, digits and hyphens, such as /gridcv, "
                + $"but it is '{Prefix}'.";
        }

        if (File.Exists(Registry))
        {
            yield return $"{ServerKeys.Registry} needs a folder, but {Registry} is a file.";
        }
    }
}
