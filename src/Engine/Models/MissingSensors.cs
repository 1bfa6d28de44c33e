using System.Collections.Concurrent;
using GridCV.Engine.Laws;
using GridCV.Engine.Predicting;
using GridCV.Engine.Preparing;

namespace GridCV.Engine.Models;

/// <summary>
/// Widens the forecast of an asset that lacks readings which the training assets had, and flags it as partial.
/// </summary>
/// <remarks>
/// For a table the loss is measured, as in regression calibration: the same channels are removed from the reference
/// streams, and the forecasts with and without them are compared. A model without references assumes that the share of
/// its information which is lost follows from the share of the readings.
/// </remarks>
internal sealed class MissingSensors
{
    /// <summary>A channel is out when it has been missing for longer than this chance would explain.</summary>
    private const double ByChance = 1e-3;

    private const int CutsPerStream = 6;
    private const int MaxKept = 256;

    /// <summary>An image is partial when this much more of it is missing than in training.</summary>
    private const double MinLostShare = 0.1;

    private readonly ModelState _model;
    private readonly BlendForecaster _forecaster;
    private readonly int[] _used;
    private readonly double[] _usuallyMissing;
    private readonly double _usualShare;
    private readonly Lazy<ModelForecast[]> _complete;
    private readonly ConcurrentDictionary<string, Shift[]> _kept = [];

    public MissingSensors(ModelState model, BlendForecaster forecaster)
    {
        _model = model;
        _forecaster = forecaster;
        _used = model.UsedChannels() ?? [];
        _usualShare = model.MissingShare
            ?? 1 - new StreamProjector(model.Basis).ObservedShare(model.Training.Select(asset => asset.ToAsset()));
        _usuallyMissing = Array.ConvertAll(_used, channel => model.References is { Count: > 0 } references
            ? references.SelectMany(stream => stream.Values.Where((_, i) => i % model.Rows == channel))
                .Average(value => double.IsNaN(value) ? 1.0 : 0)
            : _usualShare);
        _complete = new(() => Replay([]));
    }

    public ModelForecast Apply(ModelForecast forecast)
    {
        if (forecast.Query.Missing is not { IsSilent: false } missing || forecast.Flags.HasFlag(Warnings.Younger))
        {
            return forecast;
        }

        var curve = (TabulatedCurve)forecast.Curve;
        var fromAge = _forecaster.AgeLaw.At(forecast.Query.Frame);
        var widened = _model.Channels is null
            ? ForImages(curve, fromAge, missing)
            : ForTable(curve, fromAge, forecast.Query);
        return widened is null
            ? forecast
            : new ModelForecast(forecast.Query, widened, forecast.Flags | Warnings.Partial, null);
    }

    /// <summary>
    /// Neighbouring pixels say much the same, so the loss grows only as the square of the missing share.
    /// </summary>
    private TabulatedCurve? ForImages(TabulatedCurve curve, TabulatedCurve fromAge, MissingReadings missing) =>
        missing.Share - _usualShare is > MinLostShare and var lost ? curve.Towards(fromAge, lost * lost) : null;

    private TabulatedCurve? ForTable(TabulatedCurve curve, TabulatedCurve fromAge, Query query)
    {
        var rows = query.Asset.CountUpTo(query.Frame);
        var without = query.Missing!.RowsWithout;

        // An outage is known by its channel and by its share of the stream, rounded up to a power of four.
        Outage[] outages = [.. _used
            .Where((channel, i) => without[channel] >= Math.Min(MissingReadings.OutageRows, rows)
                && Math.Pow(_usuallyMissing[i], without[channel]) < ByChance)
            .Select(channel =>
                new Outage(channel, Math.Pow(4, Math.Ceiling(Math.Log((double)without[channel] / rows, 4)))))];
        if (outages.Length == 0)
        {
            return null;
        }

        if (_model.References is not { Count: > 0 })
        {
            return curve.Towards(
                fromAge, Math.Min(1, 2 * outages.Sum(outage => Math.Sqrt(outage.Share)) / _used.Length));
        }

        var (mean, variance) = ShiftNear(ShiftsFor(outages), LogMedianLeft(curve), Math.Log(query.Frame));
        return curve.WithError(mean, variance);
    }

    private static double LogMedianLeft(LifeCurve curve) => Math.Log(curve.Quantile(0.5) - curve.Age + 1e-300);

    /// <summary>
    /// The mean and variance of the shifts, weighted by a kernel towards forecasts and ages like the asset's.
    /// </summary>
    private static (double Mean, double Variance) ShiftNear(Shift[] shifts, double logLeft, double logFrame)
    {
        const double Bandwidth = 0.5, MinWeight = 0.003, OwnError = 3;
        var weights = Array.ConvertAll(shifts, shift => MinWeight + Math.Exp(
            -0.5 * Math.Pow(double.Hypot(shift.LogLeft - logLeft, shift.LogFrame - logFrame) / Bandwidth, 2)));
        var total = weights.Sum();
        var mean = shifts.Zip(weights, (shift, weight) => weight * shift.Size).Sum() / total;
        var variance = shifts.Zip(weights, (shift, weight) => weight * Math.Pow(shift.Size - mean, 2)).Sum() / total;
        var effective = total * total / weights.Sum(weight => weight * weight);
        return (mean, variance * (1 + (OwnError / effective)));
    }

    private Shift[] ShiftsFor(Outage[] outages)
    {
        var key = string.Join(' ', outages);
        if (!_kept.TryGetValue(key, out var shifts))
        {
            shifts = [.. Replay(outages).Zip(_complete.Value, (partial, complete) => new Shift(
                LogMedianLeft(partial.Curve),
                Math.Log(partial.Query.Frame),
                LogMedianLeft(complete.Curve) - LogMedianLeft(partial.Curve)))];
            if (_kept.Count < MaxKept)
            {
                _kept[key] = shifts;
            }
        }

        return shifts;
    }

    /// <summary>Forecasts each reference stream at several ages, with the outages ending at each.</summary>
    private ModelForecast[] Replay(Outage[] outages) => _forecaster.FromLandmarks(
        from reference in _model.References!.Index()
        from cut in Enumerable.Range(0, CutsPerStream)
        let share = (cut + ((reference.Index + 0.5) / _model.References!.Count)) / CutsPerStream
        let count = (int)Math.Ceiling(share * reference.Item.Frames.Length)
        select Cuts.Whole(WithOutages(reference.Item.ToAsset().FirstFrames(count), outages)));

    private Asset WithOutages(Asset asset, Outage[] outages)
    {
        var values = asset.Values.ToArray();
        foreach (var (channel, share) in outages)
        {
            for (var row = (int)((1 - share) * asset.FrameCount); row < asset.FrameCount; row++)
            {
                values[(row * _model.Rows) + channel] = double.NaN;
            }
        }

        return asset.WithFrames(asset.FrameNumbers, values);
    }

    /// <summary>A channel that has been missing for the last share of a stream.</summary>
    private readonly record struct Outage(int Channel, double Share);

    /// <summary>
    /// How far the logarithm of the median time left moved when the missing channels were given back.
    /// </summary>
    private readonly record struct Shift(double LogLeft, double LogFrame, double Size);
}
