using DuckDB.NET.Data;

namespace GridCV.Formats.Tests;

/// <summary>Writes Parquet, gzip and Zstandard files with DuckDB, which shares no code with our readers.</summary>
internal static class DuckDb
{
    /// <summary>Runs SQL in a new database in memory, which may not fetch extensions.</summary>
    public static void Run(string sql)
    {
        using var connection = new DuckDBConnection("DataSource=:memory:;threads=1;autoinstall_known_extensions=false");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }
}
