using GridCV.Engine.Data;
using GridCV.Engine.Preparing;
using GridCV.Engine.Projecting;

namespace GridCV.Engine.Models;

/// <summary>Everything that a model knows.</summary>
internal sealed record ModelState(
    Candidate Candidate,
    FitOptions Options,
    int Rows,
    int Columns,
    Timeline Timeline,
    IReadOnlyList<string>? Channels,
    IReadOnlyDictionary<string, string> Metadata,
    int Iterations,
    StopReason Stop,
    Preparation Preparation,
    Basis Basis,
    IReadOnlyList<TrainingAsset> Training);

/// <summary>A training asset with each frame projected, as <see cref="StreamProjector"/> lays it out.</summary>
internal sealed record TrainingAsset(
    string Name, double Life, bool Failed, Fingerprint Fingerprint, int[] Frames, double[] Values)
{
    public Asset ToAsset() => new(Name, Frames, Values) { Life = Life, Failed = Failed };
}
