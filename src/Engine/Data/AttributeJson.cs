using System.Text.Json;
using System.Text.Json.Serialization;

namespace GridCV.Engine.Data;

/// <summary>An attribute's value in JSON: a number, or a string for a category.</summary>
internal sealed class AttributeJson : JsonConverter<AttributeValue>
{
    public static void Write(Utf8JsonWriter writer, AttributeValue value)
    {
        if (value.Number is { } number)
        {
            writer.WriteNumberValue(number);
        }
        else
        {
            writer.WriteStringValue(value.Category);
        }
    }

    public override AttributeValue Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType == JsonTokenType.Number ? AttributeValue.Of(reader.GetDouble())
            : reader.GetString() is { } category ? AttributeValue.Of(category)
            : default;

    public override void Write(Utf8JsonWriter writer, AttributeValue value, JsonSerializerOptions options) =>
        Write(writer, value);
}
