using System.Data;
using System.Data.Common;
using GridCV.Contracts;
using GridCV.Engine;
using GridCV.Formats.Messages;
using Npgsql;

namespace GridCV.Workflows.Database;

/// <summary>
/// Turns queries into CSV streams, which are then read as files are. All queries of one database share a read-only
/// snapshot, so that the readings and the logs are of one moment. No message holds a password.
/// </summary>
internal sealed class DatabaseTables(CancellationToken cancellationToken) : IDisposable
{
    private const string Defaults =
        "Pooling=false;Command Timeout=0;GSS Encryption Mode=Disable;Application Name=gridcv;";

    /// <summary>The export must not depend on how the account is set to print dates and numbers.</summary>
    private const string Settings = """
        SET TRANSACTION READ ONLY; SET LOCAL DateStyle = 'ISO'; SET LOCAL extra_float_digits = 3
        """;

    private readonly Dictionary<string, NpgsqlConnection> _connections = [];
    private readonly Dictionary<string, Action<Stream>> _exports = [];

    /// <summary>What writes each table, by the name that stands for its path.</summary>
    public IReadOnlyDictionary<string, Action<Stream>> Exports => _exports;

    /// <summary>The path of a file as it is, or for a URL the name under which its query's result is read.</summary>
    /// <param name="path">What the user gave for the table, if anything.</param>
    /// <param name="query">Its query, if it has one.</param>
    /// <param name="option">The option of that query.</param>
    /// <param name="fallback">What stands for the data, whose database a query without a path uses.</param>
    public string? Resolve(string? path, string? query, OptionKey option, string? fallback)
    {
        path ??= query is null ? null : fallback;
        if (path is null || !PostgresUrl.IsUrl(path.Trim()))
        {
            return query is null ? path : throw new InputException($"{option} needs a postgres:// URL to run on.");
        }

        if (string.IsNullOrWhiteSpace(query))
        {
            throw new InputException($"A postgres:// URL needs {option}, such as \"SELECT * FROM readings\".");
        }

        var settings = SettingsOf(path.Trim());
        var name = OptionKey.Spell($"the result of {option}");
        _exports[name] = destination => Export(settings, query, option, destination);
        return name;
    }

    public void Dispose()
    {
        foreach (var connection in _connections.Values)
        {
            connection.Dispose();
        }
    }

    /// <summary>The fault has no inner exception, whose message would quote the URL.</summary>
    private static NpgsqlConnectionStringBuilder SettingsOf(string url)
    {
        try
        {
            var settings = new NpgsqlConnectionStringBuilder(Defaults + PostgresUrl.ToConnectionString(url));
            if (settings.Host is [_, ..] host && !host.Contains('@'))
            {
                return settings;
            }

            throw new FormatException();
        }
        catch (Exception fault) when (fault is ArgumentException or FormatException or OverflowException or DbException)
        {
            throw new InputException($"A database's address {PostgresUrl.Advice}");
        }
    }

    private void Export(NpgsqlConnectionStringBuilder settings, string query, OptionKey option, Stream destination)
    {
        var database = Words.Printable($"{settings.Host}/{settings.Database}");
        try
        {
            if (!_connections.TryGetValue(settings.ConnectionString, out var connection))
            {
                connection = new NpgsqlConnection(settings.ConnectionString);
                _connections[settings.ConnectionString] = connection;
                connection.Open();
                connection.BeginTransaction(IsolationLevel.RepeatableRead);
                using var command = new NpgsqlCommand(Settings, connection);
                command.ExecuteNonQuery();
            }

            // The line break ends a comment at the end of the query.
            using var rows = connection.BeginTextExport(
                $"COPY ({query.Trim().TrimEnd(';')}\n) TO STDOUT WITH (FORMAT csv, HEADER)");
            using var writer = new StreamWriter(destination, leaveOpen: true);
            var buffer = new char[1 << 16];
            while (rows.Read(buffer) is > 0 and var count)
            {
                cancellationToken.ThrowIfCancellationRequested();
                writer.Write(buffer, 0, count);
            }
        }
        catch (PostgresException fault) when (!fault.IsTransient)
        {
            throw new InputException(fault.SqlState is ['2', '8', ..] or ['3', 'D', ..]
                ? $"The database {database} refused the login: {Words.Printable(fault.MessageText)}. Check the URL."
                : $"{option} failed on {database}: {Words.Printable(fault.MessageText)}. It must be one SELECT.");
        }
        catch (NpgsqlException fault)
        {
            throw new DatabaseException(
                $"The database {database} cannot be reached: {Words.Printable(fault.Message).TrimEnd('.')}.");
        }
    }
}

/// <summary>The database is down, or the connection broke. It may well work later.</summary>
internal sealed class DatabaseException(string message) : IOException(message);
