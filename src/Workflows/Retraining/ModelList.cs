using System.Text.Json.Nodes;
using GridCV.Formats.Output;
using GridCV.Formats.Registry;

namespace GridCV.Workflows;

/// <summary>The versions that a registry held when it was read.</summary>
public sealed class ModelList
{
    internal ModelList(ModelRegistry registry)
    {
        // The pointer is read first, so that the list always holds the version that it names.
        var pointer = registry.Pointer;
        Current = pointer.Current;
        IsPinned = pointer.Pinned;
        Versions = [.. registry.Versions().Select(version => new ModelVersion(version, registry))];
    }

    /// <summary>The number of the version in use. Null when there is none yet.</summary>
    public int? Current { get; }

    /// <summary>Whether that version is pinned, so that retraining promotes no other.</summary>
    public bool IsPinned { get; }

    /// <summary>Every version, the oldest first.</summary>
    public IReadOnlyList<ModelVersion> Versions { get; }

    /// <summary>What <c>gridcv models --json</c> prints.</summary>
    public JsonObject ToJson() => new()
    {
        ["current"] = Current,
        ["versions"] = JsonOutput.List(Versions, version => version.ToJson()),
        ["pinned"] = IsPinned ? Current : null,
    };
}
