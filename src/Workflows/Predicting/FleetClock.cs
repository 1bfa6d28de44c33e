using GridCV.Engine;
using GridCV.Engine.Numerics;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;
using GridCV.Formats.Records;
using GridCV.Formats.Tables;

namespace GridCV.Workflows.Predicting;

/// <summary>Knows the present of a fleet in service, and how old each asset is by then.</summary>
internal sealed class FleetClock
{
    /// <summary>
    /// An asset is stale when it has been silent for so many of the fleet's longer gaps between readings, and for this
    /// share of a usual life.
    /// </summary>
    private const double StaleGaps = 3, StaleShare = 0.05;

    private readonly Dictionary<string, double> _starts;
    private readonly double _newest;
    private readonly double _staleAfter;

    /// <param name="model">The model.</param>
    /// <param name="fleet">The assets in service.</param>
    /// <param name="asOf">The time to forecast from. By default the present is the fleet's newest reading.</param>
    public FleetClock(Model model, Fleet fleet, string? asOf)
    {
        var given = asOf is null or LogSpan.Newest ? (double?)null : TimeOf(asOf, model, fleet);
        if (asOf == LogSpan.Newest && fleet is { Calendar: null, Runs: null })
        {
            throw new InputException(
                $"{ReadKeys.AsOf} {LogSpan.Newest} needs data with dates or logs. These times are ages.");
        }

        _starts = fleet.Assets.Index().DistinctBy(one => one.Item.Name)
            .ToDictionary(one => one.Item.Name, one => fleet.StartOf(one.Index));
        Fleet = given is { } time ? Until(fleet, time) : fleet;

        // A run that has not been read yet has one empty frame, which may lie in the future.
        var read = Fleet.Assets
            .Where(asset => asset.FrameCount > 1 || asset.Values.ToArray().Any(double.IsFinite)).ToList();
        _newest = read.Select(asset => _starts[asset.Name] + fleet.Timeline.TimeOf(asset.LastFrame))
            .DefaultIfEmpty().Max();
        Now = given ?? _newest;
        _staleAfter = fleet.Calendar is null && asOf is null ? double.PositiveInfinity : Math.Max(
            StaleGaps * fleet.Timeline.Interval * Quantiles.Median(read.Select(LongerGap).DefaultIfEmpty(1)),
            StaleShare * Quantiles.Median(model.Training.Select(asset => asset.Life)));
    }

    /// <summary>The fleet without any readings from after the present.</summary>
    public Fleet Fleet { get; }

    /// <summary>The present, on the fleet's clock.</summary>
    private double Now { get; }

    /// <summary>The prediction, given that its asset is still running at present.</summary>
    public Prediction AtPresent(Prediction prediction) =>
        SilenceOf(prediction) > 1e-6 * Fleet.Timeline.Interval
            ? prediction.AliveAt(Math.Round(Now - _starts[prediction.Asset], 7))
            : prediction;

    /// <summary>When a prediction's asset had the age 0, on the fleet's clock.</summary>
    public double StartOf(Prediction prediction) => _starts[prediction.Asset];

    public bool IsStale(Prediction prediction) => SilenceOf(prediction) > _staleAfter;

    private static double TimeOf(string text, Model model, Fleet fleet)
    {
        var style = fleet.Calendar is { } dates ? new DateStyle(null, null, dates.OffsetAt) : null;
        var time = RecordDates.OfOption(text, ReadKeys.AsOf, style).Time;
        return time / (fleet.Calendar?.SecondsPerUnit ?? TrainingSettings.Of(model).TimeStep / model.FrameInterval);
    }

    /// <summary>The gap, in frames, that nine in ten of an asset's gaps do not exceed.</summary>
    private static double LongerGap(Asset asset)
    {
        var frames = asset.FrameNumbers.ToArray();
        double[] gaps = [.. frames.Zip(frames.Skip(1), (one, next) => (double)next - one).Order()];
        return gaps.Length == 0 ? 1 : Quantiles.OfSorted(gaps, 0.9);
    }

    private double SilenceOf(Prediction prediction) => Now - _starts[prediction.Asset] - prediction.LastSeen;

    /// <summary>An asset not yet in service is left out. One not yet read keeps only its age.</summary>
    private Fleet Until(Fleet fleet, double time)
    {
        var kept = fleet.Assets.Index().Where(one => _starts[one.Item.Name] <= time).ToList();
        Asset Cut(Asset asset) => fleet.Timeline.FrameAt(time - _starts[asset.Name]) is var frame
            && asset.CountUpTo(frame) is > 0 and var count
            ? asset.FirstFrames(count)
            : asset.WithFrames(
                new[] { Math.Max(1, frame) }, Enumerable.Repeat(double.NaN, fleet.Size.Length).ToArray());
        return kept.Count == 0
            ? throw new InputException($"No asset was in service by {ReadKeys.AsOf}. Give a later time.")
            : fleet with
            {
                Assets = kept.ConvertAll(one => Cut(one.Item)),
                Calendar = fleet.Calendar is { } dates
                    ? dates with { Origins = kept.ConvertAll(one => dates.Origins[one.Index]) }
                    : null,
            };
    }
}
