using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Engine.Projecting;

namespace GridCV.Engine.Baselines;

/// <summary>
/// Multilinear principal component analysis (Lu, Plataniotis and Venetsanopoulos, 2008): the factors that keep the most
/// variance of the centred streams. Each in turn becomes the leading eigenvectors of the streams reduced by the other
/// two.
/// </summary>
internal static class Mpca
{
    public const int Sweeps = 3;

    public static Basis Fit(Completion completion, Ranks ranks)
    {
        var streams = completion.Training;
        var frames = streams.Layout.LastFrame;
        var spectra = completion.Spectra;
        Factor Initial(int mode, int rank) => rank <= spectra[mode].Directions.Rank
            ? spectra[mode].Directions.Leading(rank)
            : throw new FitException($"The MPCA baseline takes ranks up to {TrainingSet.MaxRankByVariance}.");

        var basis = new Basis(Initial(0, ranks.P1), Initial(1, ranks.P2), Initial(2, ranks.P3));
        var time = new Mode(1, frames, streams.Pixels);
        var batches = streams.Layout.Batches;
        for (var iteration = 0; iteration < Sweeps; iteration++)
        {
            using var scope = Scratch.Open();
            var slices = batches * ranks.P3;
            var byTime = Scratch.Take(slices * streams.Pixels);
            for (var batch = 0; batch < batches; batch++)
            {
                time.Reduce<double>(
                    streams.Values(batch), basis.Time.Values, ranks.P3, byTime.Part(batch, ranks.P3 * streams.Pixels));
            }

            var byTwoModes = Scratch.Take(slices * Math.Max(streams.Rows * ranks.P2, ranks.P1 * streams.Columns));
            streams.ColumnMode(slices).Reduce<double>(byTime.Span, basis.Columns.Values, ranks.P2, byTwoModes.Span);
            basis = basis with { Rows = Leading(byTwoModes, new Mode(slices, streams.Rows, ranks.P2), ranks.P1) };
            streams.RowMode(slices).Reduce<double>(byTime.Span, basis.Rows.Values, ranks.P1, byTwoModes.Span);
            var columnMode = new Mode(slices * ranks.P1, streams.Columns, 1);
            basis = basis with { Columns = Leading(byTwoModes, columnMode, ranks.P2) };
            var projected = Projection.Of(streams, basis).All;
            basis = basis with { Time = Leading(projected, new Mode(batches, frames, ranks.P1 * ranks.P2), ranks.P3) };
        }

        return basis;
    }

    /// <summary>The scatter of complete streams along a mode of one batch.</summary>
    public static Scatter ScatterOf(StoredStreams streams, Mode mode) => product =>
    {
        for (var batch = 0; batch < streams.Layout.Batches; batch++)
        {
            product.Add(streams.Values(batch), mode);
        }
    };

    private static Factor Leading(LaneBuffer tensor, Mode mode, int rank) => Spectrum.Of(tensor, mode, rank).Directions;
}
