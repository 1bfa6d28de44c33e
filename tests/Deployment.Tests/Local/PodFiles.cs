using System.Text.RegularExpressions;
using k8s.Models;

namespace GridCV.Deployment.Tests;

/// <summary>A pod's file system: a folder for each mount, and a root that must stay empty.</summary>
internal sealed partial class PodFiles
{
    private readonly Dictionary<string, string> _mounts = [];
    private readonly List<string> _readOnly;
    private readonly List<string> _before;

    public PodFiles(LocalCluster cluster, Workload workload, string folder)
    {
        Root = Directory.CreateDirectory(Path.Combine(folder, "root")).FullName;
        _readOnly = [Root];
        var mounts = workload.Container.VolumeMounts
            .Select(mount => (mount, workload.Pod.Volumes.Single(volume => volume.Name == mount.Name))).ToList();
        foreach (var (mount, volume) in mounts)
        {
            _mounts[mount.MountPath] = volume.PersistentVolumeClaim is { } claim
                ? cluster.Claim(claim.ClaimName)
                : Directory.CreateDirectory(Path.Combine(folder, volume.Name)).FullName;
        }

        foreach (var (mount, volume) in mounts)
        {
            foreach (var (name, content) in Content(cluster, volume))
            {
                File.WriteAllText(Path.Combine(_mounts[mount.MountPath], name), content);
            }

            _readOnly.AddRange(mount.ReadOnlyProperty == true ? [_mounts[mount.MountPath]] : []);
        }

        _before = ReadOnlyState();
    }

    /// <summary>The working folder and the home, and where a path outside every mount leads.</summary>
    public string Root { get; }

    /// <summary>
    /// What was written where a real pod could not write. Permissions would not stop tests that run as root.
    /// </summary>
    public IEnumerable<string> ForbiddenWrites => ReadOnlyState().Except(_before);

    /// <summary>The text with every absolute path in it turned into the local one.</summary>
    public string Localize(string text) =>
        TopFolder().Replace(text, top => _mounts.GetValueOrDefault(top.Value, Root + top.Value));

    [GeneratedRegex("""(?<=^|[="])/\w+""")]
    private static partial Regex TopFolder();

    private Dictionary<string, string> Content(LocalCluster cluster, V1Volume volume) => volume switch
    {
        { Secret: { } secret } => cluster.Secret(secret.SecretName),
        { ConfigMap: { } map } => cluster.Installation.Find<V1ConfigMap>(map.Name)!.Data
            .ToDictionary(file => file.Key, file => Localize(file.Value)),
        _ => [],
    };

    private List<string> ReadOnlyState() =>
    [
        .. _readOnly.SelectMany(
            folder => new DirectoryInfo(folder).EnumerateFileSystemInfos("*", SearchOption.AllDirectories))
            .Select(entry => $"{entry.FullName} {entry.LastWriteTimeUtc:O}"),
    ];
}
