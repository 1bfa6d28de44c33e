using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using GridCV.Engine;
using GridCV.Engine.Laws;
using GridCV.Engine.Numerics;
using GridCV.Formats.Options;
using GridCV.Formats.Recorded;
using GridCV.Formats.Registry;

namespace GridCV.Workflows.Recording;

/// <summary>Keeps a forecast or a plan in a registry, together with its alerts, and then sends those.</summary>
internal sealed class ForecastRecorder(ModelRegistry registry, int version, FleetForecast forecast, FleetPlan? plan)
{
    private readonly ForecastLog _log = new(registry);

    public async Task<RecordResult> RecordAsync(RecordOptions options, CancellationToken cancellationToken)
    {
        options.Validate(hasHorizon: plan is not null || forecast.Options.Within.Count > 0);
        var assets = Assets();
        var record = HeaderOf(assets, options);
        RecordResult result;
        using (await _log.LockForRecordingAsync(cancellationToken).ConfigureAwait(false))
        {
            var same = _log.NewestFirst(file => file.Header)
                .FirstOrDefault(other => (other.DataHash, other.Command) == (record.DataHash, record.Command));
            result = same?.Key == record.Key
                ? new(same.Number, IsNew: false, 0, 0, null)
                : new(Add(record, assets, options), IsNew: true, 0, 0, null);
            _log.DeleteBefore(record.Recorded.AddDays(-options.KeepDays));
        }

        if (options.Notify is not { } address)
        {
            return result;
        }

        var (sent, waiting, failure) =
            await AlertSender.SendAsync(_log, address, cancellationToken).ConfigureAwait(false);
        return result with { AlertsSent = sent, AlertsWaiting = waiting, Failure = failure };
    }

    private static string HashOf(IEnumerable<object?> parts) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join(' ', parts))));

    private int Add(ForecastRecord record, List<RecordedAsset> assets, RecordOptions options)
    {
        var (before, earlier) = _log.NewestFirst(file => (file.Header, file.Assets())).FirstOrDefault();
        if (DateOf(before?.Present) > DateOf(record.Present))
        {
            var caution = $"This data ends at {record.Present}, but the forecast before had readings up to "
                + $"{before!.Present}. Check that the export is today's.";
            record = record with { Cautions = [caution, .. record.Cautions] };
        }

        var rules = new AlertRules(record, earlier ?? [], notifies: options.Notify is not null);
        var told = assets.ConvertAll(rules.Apply);
        Alert[] alerts = [.. told.SelectMany(one => one.Alerts).OrderByDescending(alert => alert.Risk)];
        return _log.Add(record, told.ConvertAll(one => one.Asset), alerts);

        static DateTimeOffset? DateOf(string? text) =>
            text is null ? null : DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);
    }

    private List<RecordedAsset> Assets()
    {
        var fleet = forecast.Details.Dataset!;
        var ageLaws = forecast.Model.Divide(fleet)
            .SelectMany(part => part.Data.Assets, (part, asset) => (asset.Name, part.Model.AgeLaw)).ToDictionary();
        RecordedDecision? DecisionOf(PlannedAsset? one) =>
            one is null ? null : new(one.ReplaceNow, one.ReplaceBy, one.Risk, one.Saving);
        return [.. forecast.AtPresent.Select((now, i) => new RecordedAsset(
            now.Asset,
            forecast.StartOf(now),
            now.LastSeen,
            now.Flags,
            now.Curve as TabulatedCurve ?? TabulatedCurve.Of((LifeDistribution)now.Curve),
            ageLaws[now.Asset].CurveAt(now.Age))
        {
            Date = forecast.Details.Dates?.Iso(now.Asset, now.Age),
            Mode = now.Mode,
            Machine = fleet.Assets[i].Part is null ? null : fleet.Assets[i].Group,
            Plan = DecisionOf(plan?.Assets[i]),
        })];
    }

    private ForecastRecord HeaderOf(List<RecordedAsset> assets, RecordOptions options)
    {
        var model = forecast.Model;
        var data = HashOf([forecast.Details.Dataset!.Hash, .. assets.Select(one => (object)one.Time)]);

        // Without a horizon of the user's, the fleet is ordered by the risk within a tenth of a usual life.
        var usualLife = Quantiles.Median(model.Training.Select(one => one.Life));
        IReadOnlyList<double> within = plan is not null ? [plan.Summary.Visits.ReplacementAfter(1)]
            : forecast.Options.Within is [_, ..] given ? given
            : [model.FrameInterval * Math.Ceiling(usualLife / 10 / model.FrameInterval)];
        var decisions = assets.Select(one => (object?)one.Plan);
        return new ForecastRecord
        {
            Recorded = DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds()),
            ModelVersion = version,
            Command = plan is null ? "predict" : "plan",
            DataHash = data,
            Key = HashOf([data, registry.Read(version).SweepId, forecast.Options.Level, .. within, .. decisions]),
            Present = RecordedAsset.AtPresent(assets).Date,
            Unit = forecast.Details.Unit,
            ClockPerUnit = forecast.Details.Dates?.SecondsPerUnit
                ?? TrainingSettings.Of(model).TimeStep / model.FrameInterval,
            Level = forecast.Options.Level,
            Within = within,
            AlertAbove = options.AlertAbove,
            Summary = plan?.Sentences ?? [],
            Notices = [.. (plan?.Notices ?? forecast.Notices).Except(forecast.Cautions)],
            Cautions = forecast.Cautions,
        };
    }
}
