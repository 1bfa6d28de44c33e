using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;

namespace GridCV.Throughput;

/// <summary>When each stage of a sweep began and ended. All processes of a machine have the same timestamps.</summary>
internal sealed class Timeline
{
    private const string Extension = ".timeline";

    private readonly ConcurrentQueue<Stage> _steps = [];

    /// <summary>The stages that all silos wrote, in order. Their files are deleted.</summary>
    public static Stage[] Take(string folder)
    {
        var files = Directory.GetFiles(folder, "*" + Extension);
        var stages = Merge(files.SelectMany(file => JsonSerializer.Deserialize<Stage[]>(File.ReadAllBytes(file))!));
        Array.ForEach(files, File.Delete);
        return stages;
    }

    /// <summary>Notes a step of a stage, which ends now.</summary>
    public void Add(string stage, long began) =>
        _steps.Enqueue(new Stage(stage, began, Stopwatch.GetTimestamp(), Stopwatch.GetElapsedTime(began).TotalSeconds));

    public void Write(string folder) => File.WriteAllBytes(
        Path.Combine(folder, Guid.NewGuid() + Extension), JsonSerializer.SerializeToUtf8Bytes(Merge(_steps)));

    private static Stage[] Merge(IEnumerable<Stage> steps) =>
    [
        .. steps.GroupBy(step => step.Name)
            .Select(same => new Stage(
                same.Key, same.Min(step => step.Began), same.Max(step => step.Ended), same.Sum(step => step.Busy)))
            .OrderBy(stage => stage.Began),
    ];

    /// <summary>Busy is the seconds of all its steps together.</summary>
    public sealed record Stage(string Name, long Began, long Ended, double Busy);
}
