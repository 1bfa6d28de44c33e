using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;
using GridCV.Formats.Hdf5;

namespace GridCV.Formats.Tests;

/// <summary>Damages copies of a valid file at random.</summary>
internal sealed class Damage(byte[] valid, Random random)
{
    /// <summary>The extremes of a field that holds a length or an offset.</summary>
    private static readonly int[] Numbers = [0, 1, 2, -1, int.MaxValue, int.MinValue, 1 << 24, 1 << 16, 127, 255];

    /// <summary>What means something in text.</summary>
    private static readonly string[] Tokens =
    [
        .. "\" , ; . - # / : ' = | % sep= NaN inf NA true asset time life failed".Split(' '),
        .. "e9 1e308 -1e308 1e-320 0 -1 999999 99999999999999999999".Split(' '),
        .. "2024-02-30 01/02/2024 9999-12-31 1970-01-01 24:00 23:59:60 T Z +14:00 CET AM".Split(' '),
        "", " ", "\t", "\r", "\n", "\0", "\uFEFF", "\u001B[2J", "°", "{0}",
    ];

    /// <summary>The HDF5 structures that have a checksum.</summary>
    private static readonly HashSet<string> Signatures =
        [.. "OHDR OCHK BTHD BTIN BTLF FRHP FHDB FHIB FSHD FSSE FAHD FADB EAHD EAIB EASB EADB SMTB SMLI".Split(' ')];

    private readonly bool _isText = !valid.Contains((byte)0);

    /// <summary>The checksums that are made right again, so that the damage reaches the code behind them.</summary>
    private readonly List<(Range Covered, bool IsPng)> _checksums = FindChecksums(valid);

    public byte[] Next(bool mendsChecksums)
    {
        var bytes = valid.ToList();
        for (var count = random.Next(1, 4); count > 0 && bytes.Count > 0; count--)
        {
            if (_isText && random.Next(4) > 0)
            {
                Edit(bytes);
            }
            else
            {
                Overwrite(bytes);
            }
        }

        var damaged = bytes.ToArray();
        if (mendsChecksums && !_isText)
        {
            _checksums.ForEach(checksum => Mend(damaged, checksum.Covered, checksum.IsPng));
        }

        return random.Next(8) == 0 ? damaged[..random.Next(damaged.Length + 1)] : damaged;
    }

    private static List<(Range, bool)> FindChecksums(byte[] bytes)
    {
        var found = new List<(Range, bool)>();
        for (var at = 8; bytes.AsSpan(1).StartsWith("PNG"u8) && at < bytes.Length;)
        {
            var end = at + 8 + BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(at));
            found.Add(((at + 4)..end, true));
            at = end + 4;
        }

        // In HDF5, a structure starts with its signature and ends where its own hash stands.
        var isHdf5 = bytes.AsSpan().IndexOf(Hdf5File.Signature) >= 0;
        for (var at = 0; isHdf5 && at + 8 < bytes.Length; at++)
        {
            var isSignature = bytes[at] != 0 && Signatures.Contains(Encoding.ASCII.GetString(bytes, at, 4));
            for (var end = at + 4; isSignature && end < Math.Min(bytes.Length - 3, at + 2100); end++)
            {
                if (Hdf5Checksums.Lookup3(bytes.AsSpan(at..end)) == BitConverter.ToUInt32(bytes, end))
                {
                    found.Add((at..end, false));
                    break;
                }
            }
        }

        return found;
    }

    private static void Mend(Span<byte> bytes, Range covered, bool isPng) =>
        BinaryPrimitives.WriteUInt32LittleEndian(
            bytes[covered.End..],
            isPng
                ? BinaryPrimitives.ReverseEndianness(Crc32.HashToUInt32(bytes[covered]))
                : Hdf5Checksums.Lookup3(bytes[covered]));

    /// <summary>
    /// Headers are at the start or the end of a file, and fields mostly near bytes that are not zero.
    /// </summary>
    private int Place(List<byte> bytes)
    {
        var edge = random.Next(Math.Min(bytes.Count, 300));
        var place =
            random.Next(6) switch { 0 or 1 => edge, 2 => bytes.Count - 1 - edge, _ => random.Next(bytes.Count) };
        for (var tries = 0; tries < 20 && bytes.Skip(Math.Max(0, place - 4)).Take(9).All(one => one == 0); tries++)
        {
            place = random.Next(bytes.Count);
        }

        return place;
    }

    private void Overwrite(List<byte> bytes)
    {
        var at = Place(bytes);
        byte[] patch = random.Next(6) switch
        {
            0 => [(byte)(bytes[at] ^ (1 << random.Next(8)))],
            1 => [(byte)(bytes[at] + random.Next(-2, 3))],
            2 => [.. Enumerable.Range(0, random.Next(1, 5)).Select(_ => (byte)random.Next(256))],
            3 => BitConverter.GetBytes(Numbers[random.Next(Numbers.Length)]),
            4 => [.. bytes.Skip(Place(bytes)).Take(random.Next(1, 17))],
            _ => Token(),
        };
        for (var i = 0; i < patch.Length && at + i < bytes.Count; i++)
        {
            bytes[at + i] = patch[i];
        }
    }

    /// <summary>Inserts a token, or replaces, removes or moves a cell or a line.</summary>
    private void Edit(List<byte> bytes)
    {
        var ends = random.Next(3) == 0 ? "\n" : "\n,;\t ";
        (int Start, int Length) Around(int at)
        {
            var start = bytes.FindLastIndex(at, one => ends.Contains((char)one, StringComparison.Ordinal)) + 1;
            var end = bytes.FindIndex(start, one => ends.Contains((char)one, StringComparison.Ordinal));
            return (start, (end < 0 ? bytes.Count : end) - start);
        }

        var (start, length) = Around(random.Next(bytes.Count));
        var other = Around(random.Next(bytes.Count));
        var replacement = random.Next(2) == 0 ? Token() : [.. bytes.GetRange(other.Start, other.Length)];
        var removed = random.Next(4) == 0 ? 0 : length;
        bytes.RemoveRange(start, removed);
        bytes.InsertRange(start + random.Next(length - removed + 1), replacement);
    }

    private byte[] Token() => Encoding.UTF8.GetBytes(Tokens[random.Next(Tokens.Length)]);
}
