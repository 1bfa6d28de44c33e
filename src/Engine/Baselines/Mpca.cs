namespace GridCV.Engine;

/// <summary>
/// Multilinear principal component analysis (Lu, Plataniotis and Venetsanopoulos, 2008): the factors that keep the most variance
/// of the centred streams. Each in turn becomes the leading eigenvectors of the streams reduced by the other two.
/// </summary>
internal static class Mpca
{
    public const int Sweeps = 3;

    public static Basis Fit(Completion completion, Ranks ranks)
    {
        var streams = completion.Training;
        var (frames, spectra) = (streams.Layout.LastFrame, completion.Spectra);
        Factor First(int mode, int rank) => rank <= spectra[mode].Directions.Rank
            ? spectra[mode].Directions.Leading(rank)
            : throw new FitException($"The MPCA baseline takes ranks up to {TrainingSet.MaxRankByVariance}.");

        var basis = new Basis(First(0, ranks.P1), First(1, ranks.P2), First(2, ranks.P3));
        var (time, batches) = (new Mode(1, frames, streams.Pixels), streams.Layout.Batches);
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            using var scope = Scratch.Open();
            var stack = batches * ranks.P3;
            var condensed = Scratch.Take(stack * streams.Pixels);
            for (var batch = 0; batch < batches; batch++)
            {
                time.Reduce<double>(
                    streams.Values(batch), basis.Time.Values, ranks.P3, condensed.Part(batch, ranks.P3 * streams.Pixels));
            }

            var half = Scratch.Take(stack * Math.Max(streams.Rows * ranks.P2, ranks.P1 * streams.Columns));
            streams.ColumnMode(stack).Reduce<double>(condensed.Span, basis.Columns.Values, ranks.P2, half.Span);
            basis = basis with { Rows = Leading(half, new Mode(stack, streams.Rows, ranks.P2), ranks.P1) };
            streams.RowMode(stack).Reduce<double>(condensed.Span, basis.Rows.Values, ranks.P1, half.Span);
            basis = basis with { Columns = Leading(half, new Mode(stack * ranks.P1, streams.Columns, 1), ranks.P2) };
            var projected = Projection.Of(streams, basis).All;
            basis = basis with { Time = Leading(projected, new Mode(batches, frames, ranks.P1 * ranks.P2), ranks.P3) };
        }

        return basis;
    }

    /// <summary>The scatter of complete streams along a mode of one batch.</summary>
    public static Scatter ScatterOf(StoredStreams streams, Mode mode) => (basis, sums) =>
    {
        for (var batch = 0; batch < streams.Layout.Batches; batch++)
        {
            mode.AddScatterTimes(streams.Values(batch), basis.Values, basis.Rank, sums);
        }
    };

    private static Factor Leading(LaneBuffer tensor, Mode mode, int rank) => Spectrum.Of(tensor, mode, rank).Directions;
}
