using System.Data.Common;

namespace GridCV.Contracts;

/// <summary>
/// Translates libpq's URL form, <c>postgres://user:password@host:port,host:port/database?name=value</c>, into an
/// Npgsql connection string. <see cref="Uri"/> cannot parse it, because it may have several hosts.
/// </summary>
internal static class PostgresUrl
{
    private static readonly string[] Schemes = ["postgres://", "postgresql://"];

    /// <summary>Npgsql's keyword for each of libpq's parameters.</summary>
    private static readonly Dictionary<string, string> Keywords = new()
    {
        ["application_name"] = "Application Name",
        ["channel_binding"] = "Channel Binding",
        ["connect_timeout"] = "Timeout",
        ["dbname"] = "Database",
        ["gssencmode"] = "GSS Encryption Mode",
        ["host"] = "Host",
        ["options"] = "Options",
        ["passfile"] = "Passfile",
        ["password"] = "Password",
        ["port"] = "Port",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslmode"] = "SSL Mode",
        ["sslnegotiation"] = "SSL Negotiation",
        ["sslpassword"] = "SSL Password",
        ["sslrootcert"] = "Root Certificate",
        ["target_session_attrs"] = "Target Session Attributes",
        ["user"] = "Username",
    };

    /// <summary>What follows the name of a malformed URL in a message.</summary>
    public static string Advice =>
        "is not a valid PostgreSQL URL; it is not shown here, as it may hold a password. "
        + "Write it as postgres://USER:PASSWORD@HOST:PORT/DATABASE?sslmode=verify-full, with any of / ? % in the "
        + $"password as %2F %3F %25. The parameters are {string.Join(", ", Keywords.Keys)}.";

    public static bool IsUrl(string text) =>
        Schemes.Any(scheme => text.StartsWith(scheme, StringComparison.OrdinalIgnoreCase));

    /// <exception cref="FormatException">The URL is malformed, or has an unknown parameter.</exception>
    public static string ToConnectionString(string url)
    {
        var (location, query) = SplitAt(SplitAt(url, "://").After, "?");
        var (authority, database) = SplitAt(location, "/");
        var at = authority.LastIndexOf('@');
        var (user, password) = SplitAt(authority[..Math.Max(at, 0)], ":");
        var hosts = authority[(at + 1)..];

        // An unescaped '/' or '?' in a password would leave part of it in the host or the database, which are shown.
        if (database.Contains('@') || !hosts.Split(',').All(HasValidPort))
        {
            throw new FormatException();
        }

        var settings = new DbConnectionStringBuilder();
        Add(settings, "host", hosts);
        Add(settings, "user", user);
        Add(settings, "password", password);
        Add(settings, "dbname", database);
        foreach (var parameter in query.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            var (name, value) = SplitAt(parameter, "=");
            Add(settings, name, value);
        }

        return settings.ConnectionString;
    }

    private static void Add(DbConnectionStringBuilder settings, string name, string escaped)
    {
        var value = Uri.UnescapeDataString(escaped);
        switch (name)
        {
            // Some hosts add this for other drivers. GridCV works through a pooler without being told.
            case "pgbouncer":
                break;

            // As in libpq, the system's authorities are safe only together with a check of the host's name.
            case "sslrootcert" when value == "system":
                settings[Keywords["sslmode"]] = "VerifyFull";
                break;
            case "sslmode":
                settings[Keywords[name]] = value.Replace("-", "", StringComparison.Ordinal);
                break;
            case var _ when !Keywords.ContainsKey(name):
                throw new FormatException();
            case var _ when value.Length > 0:
                settings[Keywords[name]] = value;
                break;
        }
    }

    private static bool HasValidPort(string host)
    {
        var afterAddress = host[(host.LastIndexOf(']') + 1)..];
        return !afterAddress.Contains(':') || ushort.TryParse(SplitAt(afterAddress, ":").After, out _);
    }

    private static (string Before, string After) SplitAt(string text, string separator)
    {
        var parts = text.Split(separator, 2);
        return (parts[0], parts.Length > 1 ? parts[1] : "");
    }
}
