using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace GridCV.Engine.Numerics;

/// <summary>
/// SplitMix64. Stored cells depend on the folds, so the sequence must not change with the runtime's version.
/// </summary>
internal sealed class SeededRandom
{
    private ulong _state;
    private double _spareNormal = double.NaN;

    /// <param name="seed">The user's seed.</param>
    /// <param name="stream">Tells apart the independent sequences drawn from one seed.</param>
    public SeededRandom(int seed, int stream = 0)
    {
        _state = ((ulong)(uint)seed << 32) | (uint)stream;
        _state = NextBits();
    }

    /// <summary>Uniform on [0, 1).</summary>
    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    /// <summary>Uniform on 0 to count - 1.</summary>
    public int Next(int count) => (int)(((NextBits() >> 32) * (ulong)count) >> 32);

    /// <summary>Eight values that are uniform on [0, 1), in steps of 1 in 65,536.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Singles NextSingles()
    {
        var bits = Vector128.Create(NextBits(), NextBits()).AsUInt16();
        return Vector256.ConvertToSingle(Vector256.WidenLower(bits.ToVector256Unsafe()).AsInt32()) * (1f / 65536);
    }

    /// <summary>Standard normal, by the polar method.</summary>
    public double NextNormal()
    {
        var spare = _spareNormal;
        _spareNormal = double.NaN;
        while (double.IsNaN(spare))
        {
            var x = (2 * NextDouble()) - 1;
            var y = (2 * NextDouble()) - 1;
            var square = (x * x) + (y * y);
            if (square is > 0 and < 1)
            {
                var scale = Math.Sqrt(-2 * Math.Log(square) / square);
                spare = x * scale;
                _spareNormal = y * scale;
            }
        }

        return spare;
    }

    /// <summary>The Fisher-Yates shuffle.</summary>
    public void Shuffle<T>(T[] items)
    {
        for (var i = items.Length - 1; i > 0; i--)
        {
            var j = (int)(NextDouble() * (i + 1));
            (items[i], items[j]) = (items[j], items[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong NextBits()
    {
        var bits = _state += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
