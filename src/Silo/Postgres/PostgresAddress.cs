using System.Data.Common;
using GridCV.Contracts;
using GridCV.Engine;
using Npgsql;

namespace GridCV.Silo.Postgres;

/// <summary>
/// A connection string with GridCV's defaults. As text it is only the host and the database, never the password.
/// </summary>
internal sealed class PostgresAddress
{
    private readonly NpgsqlConnectionStringBuilder _settings;

    public PostgresAddress(string connectionString)
    {
        try
        {
            // Kerberos is off because the usual container images lack its library. Two pools per silo must fit the
            // server.
            _settings = new(
                "Timeout=3;Maximum Pool Size=8;GSS Encryption Mode=Disable;Application "
                + $"Name=gridcv;{connectionString}");
        }
        catch (Exception fault)
            when (fault is ArgumentException or FormatException or KeyNotFoundException or DbException)
        {
            throw Malformed();
        }

        // In a URL, or with semicolons missing, the password is parsed as part of a name, which messages would show.
        if (string.IsNullOrWhiteSpace(_settings.Host) || _settings.Host.Contains('@')
            || $"{_settings.Host}{_settings.Database}{_settings.Username}".Contains('='))
        {
            throw Malformed();
        }
    }

    public string ConnectionString => _settings.ConnectionString;

    public override string ToString() =>
        $"{_settings.Host}:{_settings.Port}/{_settings.Database ?? _settings.Username}";

    /// <summary>It has no inner exception, whose message would quote the text.</summary>
    private static InputException Malformed() => new(
        $"{ClusterOptionKeys.Store} is not an Npgsql connection string; it is not shown here, as it may hold a "
        + "password. Write it as \"Host=localhost;Port=5432;Database=gridcv;Username=gridcv;Password=...\".");
}
