using System.Text.Json.Nodes;
using GridCV.Formats.Registry;

namespace GridCV.Workflows;

/// <summary>One version of the model in a registry. It never changes once it is stored.</summary>
public sealed class ModelVersion
{
    private readonly RegistryVersion _stored;

    internal ModelVersion(RegistryVersion stored, ModelRegistry registry)
    {
        _stored = stored;
        Folder = registry.FolderOf(stored.Version);
    }

    /// <summary>Its number, from 1.</summary>
    public int Number => _stored.Version;

    /// <summary>Whether its retraining made it current. A later rollback does not change this.</summary>
    public bool Promoted => _stored.Promoted;

    /// <summary>Why it was promoted or rejected.</summary>
    public string Reason => _stored.Reason;

    /// <summary>When it was stored.</summary>
    public DateTimeOffset Created => _stored.Created;

    /// <summary>The number of assets that it was trained on.</summary>
    public int Assets => _stored.Assets;

    /// <summary>Its mean relative error in its own cross-validation.</summary>
    public double Error => _stored.CrossValidation.Error;

    /// <summary>Whether so many of its assets were still running that <see cref="Error"/> would mislead.</summary>
    public bool IsHeavilyCensored => _stored.CrossValidation.IsHeavilyCensored;

    /// <summary>The folder with its model, its results and its report.</summary>
    public string Folder { get; }

    internal JsonObject ToJson() => new()
    {
        ["version"] = Number,
        ["promoted"] = Promoted,
        ["reason"] = Reason,
        ["created"] = Created,
        ["assets"] = Assets,
        ["error"] = Error,
        ["dataHash"] = _stored.DataHash,
        ["folder"] = Folder,
        ["censoredShare"] = _stored.CrossValidation.CensoredShare,
        ["likelihoodGain"] = _stored.CrossValidation.LikelihoodGain,
    };
}
