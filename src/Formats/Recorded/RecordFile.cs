using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using GridCV.Engine;
using GridCV.Engine.Data;
using GridCV.Engine.Laws;

namespace GridCV.Formats.Recorded;

/// <summary>
/// A recorded forecast on disk: its header, an index, and then JSON for each asset and each alert. The index is in the
/// order of the names' hashes, so one asset is found with a few small reads, however large the fleet is.
/// </summary>
internal sealed partial class RecordFile : IDisposable
{
    /// <summary>An entry is a name's hash, and the start and length of its JSON. The alerts come last.</summary>
    private const int EntryLength = 3 * sizeof(int);

    private static readonly BinaryFormat Format = new("GridCV-F", Version: 1, "recorded forecast");

    private readonly FileStream _file;
    private readonly long _indexStart;

    private RecordFile(FileStream file)
    {
        _file = file;
        Header = Explain(() => Format.Read(file, file.Length, Json.Default.ForecastRecord).Header);
        _indexStart = file.Position;
        if (Header is not { Assets: > 0, Within.Count: > 0 } || BodyStart > file.Length)
        {
            throw Damaged();
        }
    }

    public ForecastRecord Header { get; }

    private long BodyStart => _indexStart + (EntryLength * (Header.Assets + 1L));

    /// <summary>Null if the file has gone, as when its time has run out.</summary>
    public static RecordFile? Open(string path)
    {
        FileStream? file = null;
        try
        {
            file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, 1);
            return new RecordFile(file);
        }
        catch (FileNotFoundException)
        {
            return null;
        }
        catch
        {
            file?.Dispose();
            throw;
        }
    }

    public static void Write(Stream destination, ForecastRecord header, List<RecordedAsset> assets, Alert[] alerts)
    {
        using var index = new BinaryWriter(destination, Encoding.UTF8, leaveOpen: true);
        using var body = new MemoryStream();
        void Append<T>(uint hash, T value, JsonTypeInfo<T> type)
        {
            var start = (int)body.Length;
            JsonSerializer.Serialize(body, value, type);
            index.Write(hash);
            index.Write(start);
            index.Write((int)body.Length - start);
            body.WriteByte((byte)'\n');
        }

        header = header with { Assets = assets.Count, Alerts = alerts.Length };
        destination.Write(Format.Write(header, Json.Default.ForecastRecord));
        foreach (var asset in assets.OrderBy(asset => HashOf(asset.Name)))
        {
            Append(HashOf(asset.Name), asset, Json.Default.RecordedAsset);
        }

        Append(0, alerts, Json.Default.AlertArray);
        body.WriteTo(destination);
    }

    public static string TextOf(Alert alert) => JsonSerializer.Serialize(alert, Json.Default.Alert);

    /// <summary>All assets, in no particular order.</summary>
    public List<RecordedAsset> Assets()
    {
        var index = Bytes(_indexStart, EntryLength * (long)Header.Assets);
        var body = Bytes(BodyStart, _file.Length - BodyStart);
        return [.. Enumerable.Range(0, Header.Assets).Select(i => Entry.At(index, i)).Select(entry =>
            entry.Start + (long)entry.Length <= body.Length
                ? AssetIn(body.AsSpan((int)entry.Start, (int)entry.Length))
                : throw Damaged())];
    }

    public RecordedAsset? Find(string name)
    {
        var hash = HashOf(name);
        var low = 0;
        for (var high = Header.Assets; low < high;)
        {
            var middle = (low + high) / 2;
            if (EntryAt(middle).Hash < hash)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return Enumerable.Range(low, Header.Assets - low).Select(EntryAt).TakeWhile(entry => entry.Hash == hash)
            .Select(entry => AssetIn(Bytes(BodyStart + entry.Start, entry.Length)))
            .FirstOrDefault(asset => asset.Name == name);
    }

    public Alert[] Alerts()
    {
        var (_, start, length) = EntryAt(Header.Assets);
        return Parse(Bytes(BodyStart + start, length), Json.Default.AlertArray);
    }

    public void Dispose() => _file.Dispose();

    private static uint HashOf(string name) => XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(name));

    private Entry EntryAt(int position) =>
        Entry.At(Bytes(_indexStart + ((long)position * EntryLength), EntryLength), 0);

    private RecordedAsset AssetIn(ReadOnlySpan<byte> json)
    {
        var asset = Parse(json, Json.Default.RecordedAsset);
        static bool IsWhole(TabulatedCurve? curve) => curve?.LogTimesLeft?.Length == TabulatedCurve.Levels;
        return IsWhole(asset.Curve) && IsWhole(asset.AgeOnly) ? asset : throw Damaged();
    }

    private byte[] Bytes(long start, long length)
    {
        var bytes = new byte[length <= Array.MaxLength && start + length <= _file.Length ? length : throw Damaged()];
        _file.Position = start;
        _file.ReadExactly(bytes);
        return bytes;
    }

    private T Parse<T>(ReadOnlySpan<byte> json, JsonTypeInfo<T> type)
    {
        try
        {
            return JsonSerializer.Deserialize(json, type) ?? throw Damaged();
        }
        catch (JsonException)
        {
            throw Damaged();
        }
    }

    private T Explain<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException fault)
        {
            throw new InputException($"{_file.Name}: {fault.Template}", fault);
        }
    }

    private InputException Damaged() => new($"{_file.Name} is damaged. Restore it from a backup, or delete it.");

    private readonly record struct Entry(uint Hash, uint Start, uint Length)
    {
        public static Entry At(byte[] index, int position)
        {
            uint Field(int i) =>
                BinaryPrimitives.ReadUInt32LittleEndian(index.AsSpan((position * EntryLength) + (4 * i)));
            return new(Field(0), Field(1), Field(2));
        }
    }

    [JsonSourceGenerationOptions(JsonSerializerDefaults.Web, RespectNullableAnnotations = true)]
    [JsonSerializable(typeof(ForecastRecord))]
    [JsonSerializable(typeof(RecordedAsset))]
    [JsonSerializable(typeof(Alert[]))]
    private sealed partial class Json : JsonSerializerContext;
}
