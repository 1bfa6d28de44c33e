using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;

namespace GridCV.Formats.Hdf5;

/// <summary>The Hierarchical Data Format, version 5.</summary>
internal sealed class Hdf5Format : FileFormat, IArrayFormat
{
    public override string Name => "an HDF5 file";

    public override string Family => "HDF5";

    public override IReadOnlyList<string> Extensions => [".h5", ".hdf5", ".hdf", ".he5", ".nc", ".nc4"];

    public override bool HoldsArrays => true;

    public override bool Recognises(FileHead head) => HasSignature(head);

    public IEnumerable<Variable> ReadVariables(ArrayFile arrays, ReadContext context) =>
        Hdf5Reader.Read(arrays, context);

    /// <summary>The signature follows a user block of 0, 512, 1,024... bytes.</summary>
    public static bool HasSignature(FileHead head)
    {
        for (var at = 0L; at < head.FileLength; at = Math.Max(512, at * 2))
        {
            if (head.Has(at, Hdf5File.Signature))
            {
                return true;
            }
        }

        return false;
    }
}
