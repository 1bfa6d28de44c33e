namespace GridCV.Grains.Sql;

internal abstract partial class SqlStore
{
    public Task SetLabelAsync(string id, string label) => RunAsync(session => session.ExecuteAsync(
        """
        INSERT INTO gridcv_labels (job, label) SELECT id, @p1 FROM gridcv_jobs WHERE id = @p0
        ON CONFLICT (job) DO UPDATE SET label = excluded.label
        """,
        id,
        label));

    public async Task<Dictionary<string, string>> FindLabelsAsync(string[] ids)
    {
        if (ids.Length == 0)
        {
            return [];
        }

        var parameters = string.Join(", ", ids.Select((_, i) => $"@p{i}"));
        var labels = await RunAsync(session => session.QueryAsync(
            $"SELECT job, label FROM gridcv_labels WHERE job IN ({parameters})",
            row => KeyValuePair.Create(row.GetString(0), row.GetString(1)),
            [.. ids]));
        return labels.ToDictionary();
    }
}
