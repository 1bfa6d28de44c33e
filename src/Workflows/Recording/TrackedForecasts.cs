using GridCV.Engine;
using GridCV.Engine.Assessing;
using GridCV.Engine.Scoring;
using GridCV.Formats.Recorded;

namespace GridCV.Workflows.Recording;

/// <summary>The recorded forecasts whose outcome is at least partly known, each beside that outcome.</summary>
internal sealed class TrackedForecasts
{
    /// <summary>The figures of <c>evaluate</c> need whole curves, so a long record gives only some nights'.</summary>
    private const double MaxWholeForecasts = 200_000;

    /// <summary>A risk within the horizon that a person would notice.</summary>
    private const double NoticeableRisk = 0.05;

    private readonly Dictionary<(string Asset, double End), string> _runs = [];

    /// <summary>Each asset's latest forecast so far, whose exposure ends when the next is made.</summary>
    private readonly Dictionary<string, (int Record, RiskForecast Forecast, double Time)> _open = [];

    /// <param name="log">The log.</param>
    /// <param name="records">The records to judge, the oldest first.</param>
    /// <param name="outcomes">What happened.</param>
    /// <param name="within">The horizon of the alarms.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    public TrackedForecasts(
        ForecastLog log,
        List<ForecastRecord> records,
        KnownOutcomes outcomes,
        double within,
        CancellationToken cancellationToken)
    {
        Within = within;
        Stride = (int)Math.Ceiling(records.Sum(record => (double)record.Assets) / MaxWholeForecasts);
        foreach (var (position, assets) in log.Read(records.Select(one => one.Number), file => file.Assets()).Index())
        {
            cancellationToken.ThrowIfCancellationRequested();
            foreach (var asset in assets)
            {
                if (outcomes.After(asset) is { } outcome)
                {
                    Add(position, asset, outcome, records[position].Level);
                }
            }
        }

        foreach (var (record, forecast, _) in _open.Values)
        {
            Close(record, forecast, after: within);
        }
    }

    public double Within { get; }

    /// <summary>One record in so many gives <see cref="Risks"/> and <see cref="Predictions"/>.</summary>
    public int Stride { get; }

    /// <summary>Every forecast's chance of failing within the horizon. Its asset is one run of a machine.</summary>
    public List<HorizonForecast> AtHorizon { get; } = [];

    public List<Exposure> Exposures { get; } = [];

    public List<RiskForecast> Risks { get; } = [];

    public List<ScoredPrediction> Predictions { get; } = [];

    private void Add(int record, RecordedAsset asset, Observation outcome, double level)
    {
        var time = asset.Time;
        var key = (asset.Name, Math.Round(time + outcome.Time, 3));
        var run = _runs[key] = _runs.GetValueOrDefault(key) ?? $"{asset.Name}#{_runs.Count}";
        var forecast = new RiskForecast(
            run, record, asset.Age, asset.Age + outcome.Time, outcome.Failed, asset.Curve, asset.AgeOnly, asset.Flags);
        if (_open.TryGetValue(asset.Name, out var earlier))
        {
            // An asset that has not been read since adds nothing. Nor does an old export that was recorded late.
            if (time <= earlier.Time)
            {
                return;
            }

            Close(earlier.Record, earlier.Forecast, after: time - earlier.Time);
        }

        _open[asset.Name] = (record, forecast, time);
        AtHorizon.Add(HorizonForecast.Of(forecast, Within));
        if (record % Stride == 0)
        {
            Risks.Add(forecast);
            Predictions.Add(Scores.Describe(forecast, level));
        }
    }

    /// <summary>
    /// One forecast that was sure of a failure counts as a few expected ones at most, however long the asset ran on.
    /// </summary>
    private void Close(int record, RiskForecast forecast, double after)
    {
        const double MaxHazard = 2;
        var end = Math.Min(forecast.Life, forecast.Age + after + 1e-6);
        Exposures.Add(new Exposure(
            record,
            Math.Min(MaxHazard, -forecast.Curve.LogSurvival(end)),
            forecast.Failed && end == forecast.Life,
            forecast.Curve.Probability(forecast.Age + Within) >= NoticeableRisk));
    }
}
