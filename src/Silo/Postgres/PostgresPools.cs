using Npgsql;

namespace GridCV.Silo.Postgres;

/// <summary>
/// A silo's connections to the database. They hold no session state, so a pooler in transaction mode may stand
/// between.
/// </summary>
internal sealed class PostgresPools(PostgresAddress address) : IAsyncDisposable
{
    public NpgsqlDataSource Store { get; } = Create(address, "gridcv", commandTimeout: 0);

    /// <summary>Orleans' own pool, so that its heartbeats never wait behind an upload.</summary>
    public NpgsqlDataSource Membership { get; } = Create(address, "gridcv-membership", commandTimeout: 10);

    /// <exception cref="PostgresException">The connection is read-only.</exception>
    public static async Task CheckWritableAsync(NpgsqlConnection connection, CancellationToken cancellationToken)
    {
        await using var command = new NpgsqlCommand("SHOW transaction_read_only", connection) { CommandTimeout = 10 };
        if (await command.ExecuteScalarAsync(cancellationToken) is "on")
        {
            throw new PostgresException(
                "the database is read-only", "ERROR", "ERROR", PostgresErrorCodes.ReadOnlySqlTransaction);
        }
    }

    /// <summary>Drops all connections, so that the next ones look for the primary afresh.</summary>
    public void Clear()
    {
        Store.Clear();
        Membership.Clear();
    }

    public async ValueTask DisposeAsync()
    {
        await Store.DisposeAsync();
        await Membership.DisposeAsync();
    }

    private static NpgsqlDataSource Create(PostgresAddress address, string name, int commandTimeout)
    {
        var builder = new NpgsqlDataSourceBuilder(address.ConnectionString) { Name = name };
        builder.ConnectionStringBuilder.CommandTimeout = commandTimeout;
        builder.ConnectionStringBuilder.NoResetOnClose = true;

        // A session that begins while the database is read-only may stay so for its whole life, so it is not pooled.
        return builder.UsePhysicalConnectionInitializer(
            _ => throw new NotSupportedException("Connections are opened asynchronously."),
            connection => CheckWritableAsync(connection, CancellationToken.None)).Build();
    }
}
