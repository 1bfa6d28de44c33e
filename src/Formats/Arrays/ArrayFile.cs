using GridCV.Formats.Context;
using GridCV.Formats.Files;

namespace GridCV.Formats.Arrays;

/// <summary>An open file of any format, seen as a tree of arrays.</summary>
internal sealed class ArrayFile : IDisposable
{
    private readonly List<IDisposable> _resources = [];
    private int _items;

    private ArrayFile(InputFile file) => File = file;

    public InputFile File { get; }

    public VariableGroup Root { get; private set; } = new("", []);

    public static ArrayFile Open(InputFile file, ReadContext context)
    {
        var format = file.Format as IArrayFormat ?? throw file.Fault($"is {file.Format.Name}.");
        var arrays = new ArrayFile(file);
        try
        {
            var variables = format.ReadVariables(arrays, context);
            arrays.Root = new VariableGroup("", [.. variables.Select(variable => (variable.Name, variable))]);
            return arrays;
        }
        catch
        {
            arrays.Dispose();
            throw;
        }
    }

    /// <summary>Keeps something open for as long as the arrays may be read.</summary>
    public T KeepOpen<T>(T resource)
        where T : IDisposable
    {
        _resources.Add(resource);
        return resource;
    }

    /// <summary>Counts one more variable, cell or field, at this depth.</summary>
    public void CountItem(int depth)
    {
        if (depth > Limits.Depth || ++_items > Limits.Items)
        {
            throw new UnsupportedFileException(
                $"it is past the limits of {Limits.Depth} levels of nesting and {Limits.Items:N0} items",
                "Save the data by itself, as plain arrays");
        }
    }

    public void Dispose()
    {
        for (var i = _resources.Count - 1; i >= 0; i--)
        {
            _resources[i].Dispose();
        }
    }
}
