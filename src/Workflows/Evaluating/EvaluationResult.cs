using System.Text.Json.Nodes;
using GridCV.Engine;
using GridCV.Engine.Models;
using GridCV.Formats.Messages;
using GridCV.Formats.Output;

namespace GridCV.Workflows;

/// <summary>A model's errors against known lives, beside those of knowing only the age.</summary>
public sealed class EvaluationResult
{
    internal EvaluationResult(Model model, Dataset dataset, EvaluateOptions options)
    {
        var evaluation = Evaluation.Of(model, dataset, options.ScoreAt, options.Level, options.Cap);
        Options = options;
        Overall = new ErrorSummary(evaluation.Overall);
        ByFraction = new SortedDictionary<double, ErrorSummary>(
            evaluation.ByFraction.ToDictionary(part => part.Fraction, part => new ErrorSummary(part.Accuracy)));
        Predictions = evaluation.Predictions;
        Notices = [.. NoticesFor(model, dataset)];
    }

    /// <summary>The options that the model was measured with.</summary>
    public EvaluateOptions Options { get; }

    /// <summary>The errors of <see cref="Predictions"/>.</summary>
    public ErrorSummary Overall { get; }

    /// <summary>
    /// The errors with the failed assets' streams cut at 0.1, 0.2 ... 0.9 of their lives, in that order.
    /// </summary>
    public IReadOnlyDictionary<double, ErrorSummary> ByFraction { get; }

    /// <summary>Each prediction beside the true life.</summary>
    public IReadOnlyList<ScoredPrediction> Predictions { get; }

    /// <summary>What the user should know before trusting the figures.</summary>
    public IReadOnlyList<string> Notices { get; }

    /// <summary>What <c>gridcv evaluate --json</c> prints.</summary>
    public JsonObject ToJson()
    {
        var json = JsonOutput.Of(Overall.Accuracy);
        foreach (var (key, value) in EvaluateOptions.Table.ToJson(Options))
        {
            json[key] = value?.DeepClone();
        }

        json["byFraction"] = JsonOutput.List(ByFraction, part =>
        {
            var row = JsonOutput.Of(part.Value.Accuracy);
            row.Insert(0, "fraction", part.Key);
            return row;
        });
        return json;
    }

    private IEnumerable<string> NoticesFor(Model model, Dataset dataset)
    {
        var seen = dataset.Assets.Count(model.HasSeen);
        if (seen > 0)
        {
            var assets = Words.GroupedCount(dataset.Assets.Count, "asset");
            yield return $"The model was trained on {seen:N0} of these {assets}, so the errors flatter it.";
        }

        if (Overall.Censored > 0)
        {
            yield return "Assets that have not failed count in the log-likelihood only.";
        }
    }
}
