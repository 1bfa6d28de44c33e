using System.Globalization;
using System.IO.Hashing;
using GridCV.Engine;

namespace GridCV.Formats.Tests;

/// <summary>
/// Reads damaged copies of a file, and requires a result or a clear refusal of each. benchmarks/fuzz.sh sets the number
/// of copies and the seed.
/// </summary>
internal static class Fuzz
{
    /// <summary>
    /// The most that one read may allocate in all, unless its format lets a small file be a large one.
    /// </summary>
    public const long UsualAllocation = 64 << 20;

    /// <summary>What the limits allow such a file: 256 MB of bytes, held as doubles, and copied once.</summary>
    public const long LargestAllocation = 5L << 30;

    /// <summary>A read takes milliseconds. This catches one that never ends, however busy the machine is.</summary>
    private static readonly TimeSpan Hang = TimeSpan.FromSeconds(60);

    private static readonly int Copies = Setting("GRIDCV_FUZZ_CASES", 60);
    private static readonly int Seed = Setting("GRIDCV_FUZZ_SEED", 1);

    /// <param name="valid">The file.</param>
    /// <param name="read">Reads the file at a path.</param>
    /// <param name="maxAllocation">The most bytes that one read may allocate.</param>
    /// <param name="mendsChecksums">False to leave the checksums as they are, so that they can find the damage.</param>
    public static async Task Run(
        byte[] valid, Action<string> read, long maxAllocation = UsualAllocation, bool mendsChecksums = true)
    {
        using var files = new Files();
        read(files.Bytes("input", valid));
        var damage = new Damage(valid, new Random(Seed));
        var faults = new List<string>();
        for (var copy = 0; copy < Copies && faults.Count < 3; copy++)
        {
            var path = files.Bytes("input", damage.Next(mendsChecksums));
            var attempt = Task.Run(() => FaultOf(() => read(path), maxAllocation));
            await ((Task)attempt.WaitAsync(Hang)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if ((attempt.IsCompleted ? await attempt : "It did not end.") is { } fault)
            {
                var kept = Path.Combine(Path.GetTempPath(), $"gridcv-fuzz-{HashOf(File.ReadAllBytes(path)):x8}");
                File.Copy(path, kept, overwrite: true);
                faults.Add($"Copy {copy} of seed {Seed}, kept as {kept}: {fault}");
            }
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    private static string? FaultOf(Action read, long maxAllocation)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        var fault = Record.Exception(read);
        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        return fault is not null && !IsClearRefusal(fault) ? fault.ToString()
            : allocated > maxAllocation ? $"It allocated {allocated:N0} bytes. {fault?.Message}"
            : null;
    }

    /// <summary>A refusal in whole sentences, which a terminal can show, and which no lack of memory caused.</summary>
    private static bool IsClearRefusal(Exception fault) =>
        fault is InputException { InnerException: not OutOfMemoryException, Message: [_, .., '.' or '?'] message }
            && message.Length < 4000 && !message.Any(letter => char.IsControl(letter) && letter != '\n');

    private static int HashOf(byte[] bytes) => (int)Crc32.HashToUInt32(bytes);

    private static int Setting(string name, int otherwise) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), CultureInfo.InvariantCulture, out var number)
            ? number
            : otherwise;
}
