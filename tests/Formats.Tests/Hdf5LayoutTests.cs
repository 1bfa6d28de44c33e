namespace GridCV.Formats.Tests;

/// <summary>
/// HDF5 datasets of every layout hold what h5py reads from them: each library version and chunk index, spare room and
/// unlimited axes in each position, holes, filters, bit fields, links and virtual datasets.
/// </summary>
public sealed class Hdf5LayoutTests
{
    [Fact]
    public void Every_layout_gives_the_values_that_h5py_gives()
    {
        using var folder = new TempFolder();
        Writers.Run("write_hdf5_layouts.py", folder.Root);
        var files = Directory.GetFiles(folder.Root, "*.h5");
        Assert.Equal(5, files.Length);
        Expect.Each(files, path => path, path =>
        {
            using var stored = new OpenArrays(path);
            using var right = new OpenArrays(Path.ChangeExtension(path, ".npz"));
            var arrays = stored.ByName();
            Expect.Each(right.ByName().Values, array => array.Name, array =>
            {
                Assert.Equal(array.Shape, arrays[array.Name].Shape);
                Assert.Equal(array.ReadAll().AsSpan(), arrays[array.Name].ReadAll().AsSpan());
            });
        });
    }
}
