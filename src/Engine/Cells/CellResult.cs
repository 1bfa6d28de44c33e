using System.Runtime.InteropServices;

namespace GridCV.Engine.Cells;

/// <summary>What a cell reports: enough to pool its fold with the others.</summary>
/// <param name="Sum">The sum of the held-out losses under the sweep's metric.</param>
/// <param name="Count">How many losses there were.</param>
/// <param name="Values">
/// In the heads' stage, the held-out forecasts. In the grid, the relative errors, if a median needs them.
/// </param>
/// <param name="Iterations">The iterations that the fit took.</param>
/// <param name="Stop">Why the fit stopped.</param>
/// <param name="Failure">Why the cell failed; null when it did not.</param>
internal sealed record CellResult(
    double Sum, int Count, float[] Values, int Iterations, StopReason Stop, string? Failure = null)
{
    private const byte Version = 1;

    public static CellResult Failed(string reason) => new(0, 0, [], 0, default, reason);

    public byte[] ToBytes()
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Version);
        writer.Write(Sum);
        writer.Write(Count);
        writer.Write(Iterations);
        writer.Write((byte)Stop);
        writer.Write(Failure is not null);
        writer.Write(Failure ?? "");
        return [.. bytes.ToArray(), .. MemoryMarshal.AsBytes(Values.AsSpan())];
    }

    public static CellResult FromBytes(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        if (reader.ReadByte() != Version)
        {
            throw new InputException("A stored cell was written by a newer GridCV. Upgrade GridCV.");
        }

        var sum = reader.ReadDouble();
        var count = reader.ReadInt32();
        var iterations = reader.ReadInt32();
        var stop = reader.ReadByte();
        var failed = reader.ReadBoolean();
        var failure = reader.ReadString();
        var values = MemoryMarshal.Cast<byte, float>(bytes.AsSpan((int)reader.BaseStream.Position)).ToArray();
        return new CellResult(sum, count, values, iterations, (StopReason)stop, failed ? failure : null);
    }
}
