namespace GridCV.Engine.Explaining;

/// <summary>Reads a training fleet's signals from a dataset, whose channels may be in any order.</summary>
/// <param name="dataset">Gives the channels and the frame size.</param>
/// <param name="window">The most frames that are averaged into a level.</param>
/// <param name="operatingPoint">The training fleet's, if its readings need correcting.</param>
internal sealed class LevelReader(Dataset dataset, int window, OperatingPoint? operatingPoint)
{
    private readonly int[] _places =
        [.. (operatingPoint?.Channels ?? []).Select((name, row) => Signal.RowOf(name, row, dataset))];

    /// <summary>
    /// Gives a signal's mean over the newest of an asset's first so many frames. That is NaN if all of it is missing.
    /// </summary>
    public Func<Asset, int, double> Of(Signal signal)
    {
        if (signal.Locate(dataset) is not { } located)
        {
            return (_, _) => double.NaN;
        }

        return operatingPoint is null
            ? (asset, count) => located.Level(asset, count, window, dataset.Columns)
            : (asset, count) => Enumerable.Range(0, count).TakeLast(window)
                .Select(position => operatingPoint.Correct(signal.Row, asset.Frame(position), _places))
                .Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
    }
}
