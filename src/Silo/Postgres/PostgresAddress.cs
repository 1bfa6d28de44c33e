using System.Data.Common;
using GridCV.Contracts;
using GridCV.Engine;
using Npgsql;

namespace GridCV.Silo.Postgres;

/// <summary>
/// A connection string or URL, with GridCV's defaults. As text it is only the hosts and the database, never the
/// password.
/// </summary>
internal sealed class PostgresAddress
{
    /// <summary>
    /// Kerberos is off because the usual container images lack its library. Two pools for each silo must fit the
    /// server. A host that was down or a standby is tried again soon, since it may have been promoted.
    /// </summary>
    private const string Defaults =
        "Timeout=3;Maximum Pool Size=8;GSS Encryption Mode=Disable;Application Name=gridcv;Host Recheck Seconds=2;";

    private const int KeepAliveSeconds = 10;

    private readonly NpgsqlConnectionStringBuilder _settings;

    public PostgresAddress(string text)
    {
        // A secret that was made from a file usually ends with a line break.
        text = text.Trim();
        var isUrl = PostgresUrl.IsUrl(text);
        try
        {
            _settings = new(Defaults + (isUrl ? PostgresUrl.ToConnectionString(text) : text));
        }
        catch (Exception fault)
            when (fault
                is ArgumentException or FormatException or OverflowException or KeyNotFoundException or DbException)
        {
            throw Malformed(isUrl);
        }

        // With semicolons missing, the password is parsed as part of a name, which messages would show.
        if (string.IsNullOrWhiteSpace(_settings.Host) || _settings.Host.Contains('@')
            || $"{_settings.Host}{_settings.Database}{_settings.Username}".Contains('='))
        {
            throw Malformed(isUrl);
        }

        // Npgsql refuses this setting for one host, and GridCV never keeps a read-only connection anyway.
        if (!_settings.Host.Contains(','))
        {
            _settings.Remove("Target Session Attributes");
        }

        // A slow statement has no time-out, so only a keep-alive ends the wait for an answer that a partition has lost.
        // A Unix socket, whose host is a path, refuses the setting.
        if (_settings.TcpKeepAliveTime == 0 && !_settings.Host.Contains('/') && !_settings.Host.Contains('\\'))
        {
            _settings.TcpKeepAliveTime = KeepAliveSeconds;
        }
    }

    public string ConnectionString => _settings.ConnectionString;

    public string? User => _settings.Username;

    public override string ToString()
    {
        var hosts = _settings.Host!.Split(',', StringSplitOptions.TrimEntries)
            .Select(host => HasPort(host) ? host : $"{host}:{_settings.Port}");
        return $"{string.Join(',', hosts)}/{_settings.Database ?? _settings.Username}";
    }

    private static bool HasPort(string host) => host.Contains("]:", StringComparison.Ordinal) || host.Count(':') == 1;

    /// <summary>It has no inner exception, whose message would quote the text.</summary>
    private static InputException Malformed(bool isUrl) => new(isUrl
        ? $"{ClusterOptionKeys.Store} {PostgresUrl.Advice}"
        : $"{ClusterOptionKeys.Store} is neither an Npgsql connection string nor a postgres:// URL; it is not shown "
            + "here, as it may hold a password. Write it as "
            + "\"Host=localhost;Port=5432;Database=gridcv;Username=gridcv;Password=...\".");
}
