using System.Runtime.InteropServices;

namespace GridCV.Engine.Numerics;

/// <summary>
/// Uninitialised arrays for bulk data. They have a heap of their own, where no garbage comes between them and no
/// collection moves them. Their pages take no memory until they are used.
/// </summary>
internal static unsafe class PinnedArrays
{
    private const int HugePageBytes = 2 << 20;

    /// <summary>Linux's MADV_HUGEPAGE.</summary>
    private const int UseHugePages = 14;

    /// <summary>Linux's madvise; null on other systems.</summary>
    private static readonly delegate* unmanaged<nint, nint, int, int> Advise =
        OperatingSystem.IsLinux()
            && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out var address)
            ? (delegate* unmanaged<nint, nint, int, int>)address
            : null;

    /// <summary>
    /// Asks for huge pages for a large array, as NumPy does. That saves a page fault for every 4 KB, which is slow
    /// in a virtual machine. The system may refuse, and nothing depends on its answer.
    /// </summary>
    public static double[] Allocate(int length)
    {
        var array = GC.AllocateUninitializedArray<double>(length, pinned: true);
        fixed (double* first = array)
        {
            var start = ((nint)first + HugePageBytes - 1) & -HugePageBytes;
            var end = (nint)(first + length) & -HugePageBytes;
            if (start < end && Advise is not null)
            {
                _ = Advise(start, end - start, UseHugePages);
            }
        }

        return array;
    }
}
