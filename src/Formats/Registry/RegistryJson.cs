using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using GridCV.Engine;
using GridCV.Formats.Output;

namespace GridCV.Formats.Registry;

/// <summary>Reads and writes the registry's own files.</summary>
[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web, RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(RegistryPointer))]
[JsonSerializable(typeof(RegistryVersion))]
[JsonSerializable(typeof(AlertsSent))]
[JsonSerializable(typeof(JsonObject))]
internal sealed partial class RegistryJson : JsonSerializerContext
{
    private const int MaxBytes = 16 << 20;

    public static void Write<T>(string path, T value, JsonTypeInfo<T> type) =>
        JsonOutput.Write(path, JsonSerializer.SerializeToNode(value, type)!);

    public static T Read<T>(string path, JsonTypeInfo<T> type)
    {
        try
        {
            using var file =
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            using var json = file.Length <= MaxBytes ? JsonDocument.Parse(file) : throw new JsonException();

            // The format comes first, since a newer file may differ in everything else.
            if (json.RootElement.GetProperty("format").GetInt32() is > ModelRegistry.Format and var format)
            {
                throw new InputException(
                    $"{path} was written by a newer GridCV (format {format}; this one reads up to "
                    + $"{ModelRegistry.Format}). Upgrade GridCV.");
            }

            return json.Deserialize(type)!;
        }
        catch (Exception fault) when (fault is JsonException or KeyNotFoundException or InvalidOperationException
            or FormatException or FileNotFoundException)
        {
            throw new InputException($"{path} is missing or damaged. Restore it from a backup.", fault);
        }
    }
}
