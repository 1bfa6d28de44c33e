using System.Runtime.InteropServices;

namespace GridCV.Engine.Cells;

/// <summary>What a cell reports: enough to pool its fold with the others.</summary>
/// <param name="Sum">The sum of the held-out losses under the sweep's metric.</param>
/// <param name="Count">How many losses there were.</param>
/// <param name="Errors">The relative errors, if a median needs them.</param>
/// <param name="Iterations">The iterations that the fit took.</param>
/// <param name="Stop">Why the fit stopped.</param>
/// <param name="Failure">Why the cell failed; null when it did not.</param>
internal sealed record CellResult(
    double Sum, int Count, float[] Errors, int Iterations, StopReason Stop, string? Failure = null)
{
    /// <summary>Version 2 adds the forecasts, and is written only when there are some.</summary>
    private const byte ScoresOnly = 1, WithForecasts = 2;

    /// <summary>The packed held-out forecasts, if the cell <see cref="Cell.KeepsForecasts"/>.</summary>
    public float[] Forecasts { get; init; } = [];

    public static CellResult Failed(string reason) => new(0, 0, [], 0, default, reason);

    public byte[] ToBytes()
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Forecasts.Length == 0 ? ScoresOnly : WithForecasts);
        writer.Write(Sum);
        writer.Write(Count);
        writer.Write(Iterations);
        writer.Write((byte)Stop);
        writer.Write(Failure is not null);
        writer.Write(Failure ?? "");
        if (Forecasts.Length > 0)
        {
            writer.Write(Errors.Length);
        }

        return
        [
            .. bytes.ToArray(), .. MemoryMarshal.AsBytes(Errors.AsSpan()), .. MemoryMarshal.AsBytes(Forecasts.AsSpan()),
        ];
    }

    public static CellResult FromBytes(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        var version = reader.ReadByte();
        if (version is not (ScoresOnly or WithForecasts))
        {
            throw new InputException("A stored cell was written by a newer GridCV. Upgrade GridCV.");
        }

        var sum = reader.ReadDouble();
        var count = reader.ReadInt32();
        var iterations = reader.ReadInt32();
        var stop = reader.ReadByte();
        var failed = reader.ReadBoolean();
        var failure = reader.ReadString();
        Index errors = version == WithForecasts ? reader.ReadInt32() : ^0;
        var values = MemoryMarshal.Cast<byte, float>(bytes.AsSpan((int)reader.BaseStream.Position));
        return new CellResult(sum, count, [.. values[..errors]], iterations, (StopReason)stop, failed ? failure : null)
        {
            Forecasts = [.. values[errors..]],
        };
    }
}
