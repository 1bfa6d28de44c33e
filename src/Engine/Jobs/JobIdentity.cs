using System.Buffers;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using GridCV.Engine.Data;

namespace GridCV.Engine.Jobs;

/// <summary>The text that identifies a job, and the hashes that are made of it.</summary>
/// <remarks>
/// Stores hold these hashes, so the text is written out here and follows no type's shape. Write a new option only when
/// it is not at its default. Jobs that do not use it then keep their ids and their cells.
/// </remarks>
internal static class JobIdentity
{
    /// <summary>The SHA-256 of the engine's version, the dataset's hash and the job.</summary>
    public static byte[] Hash(int engineVersion, string datasetHash, Job job) =>
        SHA256.HashData(Encoding.UTF8.GetBytes($"{engineVersion} {datasetHash} {Describe(job)}"));

    /// <summary>The job as JSON, which <see cref="Job.FromJson"/> reads back.</summary>
    public static string Describe(Job job)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer);
        json.WriteStartObject();
        Describe(job.Options, json);
        json.WriteNumber("outerFolds", job.OuterFolds);
        if (job.HeadBuilds is { } builds)
        {
            json.WriteString("headBuilds", builds);
        }

        if (job.Cautions.Count > 0)
        {
            json.WriteList("cautions", job.Cautions, caution =>
            {
                json.WriteStartObject();
                json.WriteString("finding", caution.Finding);
                json.WriteString("advice", caution.Advice);
                json.WriteBoolean("isLeak", caution.IsLeak);
                json.WriteEndObject();
            });
        }

        json.WriteEndObject();
        json.Flush();
        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    private static void Describe(SweepOptions options, Utf8JsonWriter json)
    {
        json.WriteStartObject("options");
        json.WriteList("p1", options.P1, json.WriteNumberValue);
        json.WriteList("p2", options.P2, json.WriteNumberValue);
        json.WriteList("p3", options.P3, json.WriteNumberValue);
        json.WriteNumberOrNull("fve", options.Fve);
        json.WriteNumber("alphaSteps", options.AlphaSteps);
        json.WriteList("alphas", options.Alphas, json.WriteNumberValue);
        json.WriteNumber("refineRounds", options.RefineRounds);
        json.WriteList("distributions", options.Distributions, law => json.WriteStringValue(law.ToString()));
        json.WriteNumber("folds", options.Folds);
        json.WriteNumber("repeats", options.Repeats);
        if (options.Race)
        {
            json.WriteBoolean("race", true);
        }

        json.WriteList("scoreAt", options.ScoreAt, json.WriteNumberValue);
        json.WriteString("metric", options.Metric?.ToString());
        json.WriteString("rule", options.Rule.ToString());
        if (options.Heads is { } heads)
        {
            json.WriteList("heads", heads, head => json.WriteStringValue(head.ToString()));
        }

        if (options.Blend is { } blend)
        {
            json.WriteNumber("blend", blend);
        }

        if (options.CustomHeads.Count > 0)
        {
            json.WriteList("customHeads", options.CustomHeads, json.WriteStringValue);
        }

        if (options.Tune.Count > 0)
        {
            json.WriteList("tune", options.Tune, tuning => Describe(tuning, json));
        }

        if (options.Views is { } views)
        {
            json.WriteList("views", views, view => json.WriteStringValue(view.ToString()));
        }

        if (options.KeepChannels)
        {
            json.WriteBoolean("keepChannels", true);
        }

        Describe(options.Fit, json);
        json.WriteEndObject();
    }

    private static void Describe(Tuning tuning, Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteString("head", tuning.Head);
        json.WriteString("setting", tuning.Setting);
        json.WriteList("values", tuning.Values, json.WriteNumberValue);
        json.WriteEndObject();
    }

    private static void Describe(FitOptions options, Utf8JsonWriter json)
    {
        json.WriteStartObject("fit");
        json.WriteString("protocol", options.Protocol.ToString());
        json.WriteNumber("degree", options.Degree);
        json.WriteBoolean("relative", options.Relative);
        json.WriteBoolean("standardize", options.Standardize);
        json.WriteBoolean("dropConstant", options.DropConstant);
        json.WriteBoolean("screen", options.Screen);
        json.WriteBoolean("exact", options.Exact);
        json.WriteString("start", options.Start.ToString());
        json.WriteNumber("seed", options.Seed);
        json.WriteNumber("tolerance", options.Tolerance);
        json.WriteNumber("maxIterations", options.MaxIterations);
        if (!options.Whiten)
        {
            json.WriteBoolean("whiten", false);
        }

        json.WriteEndObject();
    }
}
