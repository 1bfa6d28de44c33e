using System.Text.Json.Nodes;
using GridCV.Engine;
using GridCV.Engine.Assessing;
using GridCV.Engine.Data;
using GridCV.Engine.Scoring;
using GridCV.Formats.Messages;
using GridCV.Formats.Output;
using GridCV.Formats.Recorded;
using GridCV.Formats.Results;
using GridCV.Workflows.Recording;

namespace GridCV.Workflows;

/// <summary>How a registry's recorded forecasts turned out.</summary>
public sealed class TrackRecord
{
    private readonly List<ForecastRecord> _records;
    private readonly DateTimeOffset _made = DateTimeOffset.UtcNow;

    internal TrackRecord(
        List<ForecastRecord> records,
        TrackedForecasts tracked,
        IReadOnlyList<double> within,
        double threshold,
        IEnumerable<Caution> ofRecords)
    {
        var assessment = new Assessment(tracked.Predictions, tracked.Risks, Metric.Median, within, records[^1].Level);
        var alarms = AlarmCounts.Of(tracked.AtHorizon, tracked.Within, threshold);
        var drift = DriftCheck.Of(tracked.Exposures, records.Count);
        _records = records;
        Within = tracked.Within;
        Threshold = threshold;
        Failures = tracked.AtHorizon.Where(one => one.Outcome.Failed).DistinctBy(one => one.Asset).Count();
        Caught = alarms.Caught;
        MedianWarning = alarms.MedianWarning;
        FalseAlarms = alarms.FalseAlarms;
        ExpectedFailures = tracked.Exposures.Sum(one => one.Hazard);
        HasGoneOff = drift is not null;
        Assessment = new ModelAssessment(assessment, drift is null ? ofRecords : ofRecords.Prepend(drift));
        Notices = tracked.Stride == 1
            ? []
            : [$"The errors and the risks are of one record in {tracked.Stride}. The alarms and counts are of all."];
    }

    /// <summary>The horizon of the alarms.</summary>
    public double Within { get; }

    /// <summary>The risk within it at which an alarm is on.</summary>
    public double Threshold { get; }

    /// <summary>The failures of assets that had a recorded forecast.</summary>
    public int Failures { get; }

    /// <summary>The failures that the forecasts expected over the same time.</summary>
    public double ExpectedFailures { get; }

    /// <summary>The failures that came within the horizon of a forecast with the alarm on.</summary>
    public int Caught { get; }

    /// <summary>The median time from the start of such an alarm to the failure. Null if none was caught.</summary>
    public double? MedianWarning { get; }

    /// <summary>The alarms that caught no failure, unless a replacement or the present cut them short.</summary>
    public int FalseAlarms { get; }

    /// <summary>Whether the failures have clearly not come as forecast. The cautions then say how.</summary>
    public bool HasGoneOff { get; }

    /// <summary>The errors and the risks, as <c>evaluate</c> gives them, and the cautions.</summary>
    public ModelAssessment Assessment { get; }

    /// <summary>What the user should know of the figures.</summary>
    public IReadOnlyList<string> Notices { get; }

    /// <summary>The record in plain sentences.</summary>
    public IReadOnlyList<string> Sentences
    {
        get
        {
            var span = _records[0].Present is { } first && _records[^1].Present is { } last
                ? $", from {first[..10]} to {last[..10]},"
                : "";
            var warning = MedianWarning is { } time ? $", with a median warning of {PolicyWords.Time(time, Unit)}" : "";
            return
            [
                $"{Words.GroupedCount(_records.Count, "recorded forecast")}{span} expected {ExpectedFailures:F1} "
                    + $"failures, and {Failures:N0} came.",
                $"An alarm at a risk of {Words.Percent(Threshold)} within {PolicyWords.Time(Within, Unit)} caught "
                    + $"{Caught:N0} of them{warning}, and was false {Words.GroupedCount(FalseAlarms, "time")}.",
            ];
        }
    }

    internal string? Unit => _records[^1].Unit;

    /// <summary>What <c>gridcv track --json</c> prints: the fields of <c>evaluate</c>, and the alarms.</summary>
    public JsonObject ToJson()
    {
        var json = AssessmentJson.Of(Assessment.Details);
        json.Insert(0, "format", JsonOutput.Format);
        json["made"] = $"{_made.UtcDateTime:s}Z";
        json["records"] = _records.Count;
        json["level"] = Assessment.Details.Level;
        json["summary"] = JsonOutput.List(Sentences, sentence => sentence);
        json["failures"] = Failures;
        json["expectedFailures"] = ExpectedFailures;
        json["alarms"] = new JsonObject
        {
            ["within"] = Within,
            ["threshold"] = Threshold,
            ["caught"] = Caught,
            ["medianWarning"] = MedianWarning,
            ["falseAlarms"] = FalseAlarms,
        };
        json["hasGoneOff"] = HasGoneOff;
        json["cautions"] = JsonOutput.List(Assessment.Cautions, caution => caution);
        json["notices"] = JsonOutput.List(Notices, notice => notice);
        return json;
    }
}
