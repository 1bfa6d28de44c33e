using System.Runtime.InteropServices;

namespace GridCV.Engine.Numerics;

/// <summary>
/// Asks Linux for huge pages, as NumPy does. That saves a page fault for every 4 KB, which is slow in a virtual
/// machine. The system may refuse, and nothing depends on its answer.
/// </summary>
internal static unsafe class HugePages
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

    /// <summary>For an array that is filled from its start. Scattered use would take more memory.</summary>
    public static void Request(double[] pinned)
    {
        fixed (double* first = pinned)
        {
            var start = ((nint)first + HugePageBytes - 1) & -HugePageBytes;
            var end = (nint)(first + pinned.Length) & -HugePageBytes;
            if (start < end && Advise is not null)
            {
                _ = Advise(start, end - start, UseHugePages);
            }
        }
    }
}
