using System.Data.Common;

namespace GridCV.Grains.Sql;

/// <summary>An open connection. A statement names its arguments <c>@p0</c>, <c>@p1</c> and so on.</summary>
internal sealed class SqlSession(DbConnection connection, CancellationToken cancellationToken)
{
    private DbTransaction? _transaction;

    /// <summary>A statement that is run at the start of each transaction.</summary>
    public string? TransactionSettings { get; init; }

    public async Task<int> ExecuteAsync(string sql, params object?[] arguments)
    {
        using var command = Command(sql, arguments);
        return await command.ExecuteNonQueryAsync(cancellationToken);
    }

    public async Task<List<T>> QueryAsync<T>(string sql, Func<DbDataReader, T> read, params object?[] arguments)
    {
        using var command = Command(sql, arguments);
        await using var reader = await command.ExecuteReaderAsync(cancellationToken);
        var rows = new List<T>();
        while (await reader.ReadAsync(cancellationToken))
        {
            rows.Add(read(reader));
        }

        return rows;
    }

    public async Task<T?> FindAsync<T>(string sql, Func<DbDataReader, T> read, params object?[] arguments) =>
        (await QueryAsync(sql, read, arguments)).FirstOrDefault();

    public Task<long?> NumberAsync(string sql, params object?[] arguments) =>
        FindAsync(sql, row => row.IsDBNull(0) ? default(long?) : row.GetInt64(0), arguments);

    public async Task<T> InTransactionAsync<T>(Func<Task<T>> work)
    {
        await using var begun = await connection.BeginTransactionAsync(cancellationToken);
        _transaction = begun;
        try
        {
            if (TransactionSettings is not null)
            {
                await ExecuteAsync(TransactionSettings);
            }

            var result = await work();
            await begun.CommitAsync(cancellationToken);
            return result;
        }
        finally
        {
            _transaction = null;
        }
    }

    public DbCommand Command(string sql, params object?[] arguments)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        command.Transaction = _transaction;
        for (var i = 0; i < arguments.Length; i++)
        {
            var parameter = command.CreateParameter();
            parameter.ParameterName = $"@p{i}";
            parameter.Value = arguments[i] ?? DBNull.Value;
            command.Parameters.Add(parameter);
        }

        return command;
    }
}
