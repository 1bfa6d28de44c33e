using System.Net;
using GridCV.Engine;
using GridCV.Silo.Hosting;

namespace GridCV.Cli.Parsing;

/// <summary>Reads the options that name an address of this machine.</summary>
internal static class IpAddresses
{
    /// <summary>As <see cref="Parse"/>, but <c>any</c> stands for every interface, of IPv4 and IPv6.</summary>
    public static IPAddress? ParseListening(string? text, OptionKey option) =>
        text == "any" ? SiloSettings.AnyAddress : Parse(text, option);

    public static IPAddress? Parse(string? text, OptionKey option) => text switch
    {
        null => null,
        "localhost" => IPAddress.Loopback,

        // On its own, IPAddress would read "8080" as 0.0.31.144.
        _ when (text.Contains(':') || text.Count('.') == 3) && IPAddress.TryParse(text, out var ip) => ip,
        _ => throw new InputException($"{option} needs an IP address, such as 10.0.0.5, but it is '{text}'."),
    };
}
