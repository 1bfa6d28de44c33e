using GridCV.Engine.Data;
using GridCV.Engine.Laws;

namespace GridCV.Engine.Models;

/// <summary>The forecasts that a training asset got, as its frames arrived, from members that never saw it.</summary>
/// <param name="Life">Its life.</param>
/// <param name="Failed">Whether it failed then.</param>
/// <param name="Weight">How many assets it stands for.</param>
/// <param name="Frames">The newest frame of each forecast.</param>
/// <param name="Quantiles">
/// For each forecast, the logarithm of the time left at every third level of its curve, in fixed point.
/// </param>
internal sealed record HeldOutHistory(double Life, bool Failed, double Weight, int[] Frames, ushort[] Quantiles)
{
    private const int Stride = 3;
    private const int Levels = (TabulatedCurve.Levels / Stride) + 1;

    /// <summary>A quantile is kept to a tenth of a percent, between 1e-14 and 1e14.</summary>
    private const double Scale = 1000, Zero = 32_768;

    private static readonly double[] LogHazards =
        [.. Enumerable.Range(0, Levels).Select(level => TabulatedCurve.LogHazards[Stride * level])];

    public static HeldOutHistory Of(Asset asset, double weight, (int Frame, TabulatedCurve Curve)[] forecasts) => new(
        asset.Life!.Value,
        asset.Failed,
        weight,
        Array.ConvertAll(forecasts, forecast => forecast.Frame),
        [
            .. from forecast in forecasts
               from level in Enumerable.Range(0, Levels)
               let code = Zero + Math.Round(Scale * forecast.Curve.LogTimesLeft[Stride * level])
               select (ushort)Math.Clamp(code, 0, ushort.MaxValue),
        ]);

    public bool IsValid() => Life > 0 && Weight > 0 && double.IsFinite(Life + Weight)
        && Quantiles.LongLength == (long)Frames.Length * Levels;

    public LifeCurve[] Curves(Timeline timeline) =>
    [
        .. Frames.Zip(Quantiles.Chunk(Levels), (frame, codes) => TabulatedCurve.Through(
            timeline.TimeOf(frame), Array.ConvertAll(codes, code => (code - Zero) / Scale), LogHazards)),
    ];
}
