using GridCV.Engine;
using GridCV.Formats.Output;
using GridCV.Formats.Registry;

namespace GridCV.Formats;

/// <summary>Reads and writes fitted models.</summary>
public static class ModelFile
{
    internal const string Name = "model.gridcv";

    /// <summary>Reads a model.</summary>
    /// <param name="path">
    /// A model file, a sweep's folder, or a registry folder, which stands for its current model.
    /// </param>
    /// <exception cref="InputException">
    /// There is no model there, or it is damaged, or a newer GridCV wrote it.
    /// </exception>
    public static Model Read(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        var file = Locate(path);
        try
        {
            using var source = File.OpenRead(file);
            return source.CanSeek
                ? Model.Load(source)
                : throw new InputException("A model cannot be read from a pipe.");
        }
        catch (Exception fault) when (fault is InputException or UnauthorizedAccessException)
        {
            var reason = fault is InputException input ? input.Template : fault.Message;
            throw new InputException($"{file}: {reason}", fault);
        }
    }

    /// <summary>
    /// Writes a model. A file that is already there is replaced in one step, so readers never see a part.
    /// </summary>
    public static void Write(string path, Model model)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ArgumentNullException.ThrowIfNull(model);
        AtomicFile.Write(path, model.Save);
    }

    private static string Locate(string path)
    {
        if (ModelRegistry.IsAt(path))
        {
            var registry = new ModelRegistry(path);
            path = registry.FolderOf(registry.Current ?? throw new InputException(
                $"The registry {path} has no current model yet. Run 'gridcv retrain' to make one."));
        }

        var file = Directory.Exists(path) ? Path.Combine(path, Name) : path;
        return File.Exists(file)
            ? file
            : throw new InputException(
                $"There is no model at {path}. Give a {Name} from 'gridcv sweep', or a registry folder.");
    }
}
