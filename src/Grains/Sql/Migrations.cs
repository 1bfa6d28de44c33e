using System.Reflection;
using GridCV.Engine;

namespace GridCV.Grains.Sql;

/// <summary>The numbered scripts that build a store's schema. A script that has been released never changes.</summary>
internal static class Migrations
{
    /// <summary>
    /// Brings the schema up to date, within the caller's transaction, which must exclude other migrations.
    /// </summary>
    /// <param name="session">The connection.</param>
    /// <param name="assembly">The assembly whose embedded .sql files are the scripts.</param>
    /// <param name="subject">What to call the store in a message.</param>
    /// <returns>The schema's version.</returns>
    public static async Task<int> ApplyAsync(SqlSession session, Assembly assembly, string subject)
    {
        var scripts = Array.FindAll(
            assembly.GetManifestResourceNames(), name => name.EndsWith(".sql", StringComparison.Ordinal));
        Array.Sort(scripts, StringComparer.Ordinal);
        await session.ExecuteAsync("CREATE TABLE IF NOT EXISTS gridcv_schema (version integer PRIMARY KEY)");
        var version = (int)(await session.NumberAsync("SELECT max(version) FROM gridcv_schema") ?? 0);
        if (version > scripts.Length)
        {
            throw new InputException(
                $"{subject} was written by a newer GridCV (schema {version}; this one reads up to {scripts.Length}). "
                + "Upgrade GridCV.");
        }

        for (; version < scripts.Length; version++)
        {
            using var script = new StreamReader(assembly.GetManifestResourceStream(scripts[version])!);
            await session.ExecuteAsync(await script.ReadToEndAsync());
            await session.ExecuteAsync("INSERT INTO gridcv_schema (version) VALUES (@p0)", version + 1);
        }

        return version;
    }
}
