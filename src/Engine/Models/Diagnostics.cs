namespace GridCV.Engine.Models;

/// <summary>What the report draws besides the scores, reduced to a size that does not grow with the data.</summary>
/// <param name="Assets">The number of training assets.</param>
/// <param name="Censored">How many of them had not failed.</param>
/// <param name="Frames">The highest frame number.</param>
/// <param name="RegionInfluence">
/// How strongly each part of a frame moves the prediction, from 0 to 1, at most 64 x 64; a table has a row for every
/// channel.
/// </param>
/// <param name="TimeInfluence">
/// The same for time: one row of at most 200 equal steps from frame 1 to <paramref name="Frames"/>.
/// </param>
/// <param name="Observed">
/// The share of entries that were observed, or -1 after a stream's end: at most 200 rows of assets, shortest stream
/// first, by at most 200 steps of time.
/// </param>
internal sealed record Diagnostics(
    int Assets, int Censored, int Frames, Raster RegionInfluence, Raster TimeInfluence, Raster Observed);

/// <summary>A small picture, row by row.</summary>
internal sealed record Raster(int Rows, int Columns, double[] Values);
