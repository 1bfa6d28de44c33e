using GridCV.Workflows.Options;

namespace GridCV.Workflows;

/// <summary>
/// The SQL that gives each table, where its path is a <c>postgres://</c> URL. A table that has a query and no path of
/// its own is read from the data's database.
/// </summary>
public sealed record DatabaseQueries
{
    /// <summary>The readings.</summary>
    public string? Data { get; init; }

    /// <summary>The lives.</summary>
    public string? Lives { get; init; }

    /// <summary>The log of failures.</summary>
    public string? Failures { get; init; }

    /// <summary>The log of replacements.</summary>
    public string? Replacements { get; init; }

    /// <summary>The attributes.</summary>
    public string? Attributes { get; init; }

    /// <summary>They are apart from the options of reading, which a server takes from its callers.</summary>
    internal static OptionTable<DatabaseQueries> Table { get; } = new()
    {
        { Query("query", "DATA"), (o, sql) => o with { Data = sql } },
        { Query("lives-query", "the lives"), (o, sql) => o with { Lives = sql } },
        { Query("failures-query", "the failures"), (o, sql) => o with { Failures = sql } },
        { Query("replacements-query", "the replacements"), (o, sql) => o with { Replacements = sql } },
        { Query("attributes-query", "the attributes"), (o, sql) => o with { Attributes = sql } },
    };

    private static OptionDefinition<string> Query(string key, string table) =>
        Define.Text(key, "SQL", $"Read {table} by this query, from a postgres:// URL");
}
