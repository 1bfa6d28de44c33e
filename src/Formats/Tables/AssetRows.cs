namespace GridCV.Formats.Tables;

/// <summary>The times of one asset's rows.</summary>
internal sealed class AssetRows(string name)
{
    public string Name => name;

    /// <summary>In the order of the rows.</summary>
    public List<double> Times { get; set; } = [];

    /// <summary>The same, if dates have the month first.</summary>
    public List<double> MonthFirst { get; } = [];

    public double[] Sorted { get; set; } = [];
}
