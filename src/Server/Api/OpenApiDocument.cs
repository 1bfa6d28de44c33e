using System.Text.Json.Nodes;
using GridCV.Engine;
using GridCV.Formats.Output;
using GridCV.Server.Http;
using GridCV.Server.Uploads;
using GridCV.Workflows;
using GridCV.Workflows.Options;

namespace GridCV.Server.Api;

/// <summary>
/// The API's description. openapi.json has the routes and the responses; the forms are added from the tables of
/// options, so a new option is described without an edit here.
/// </summary>
internal static class OpenApiDocument
{
    public static JsonNode Build(string pathPrefix)
    {
        var document = JsonNode.Parse(EmbeddedFiles.Read(typeof(OpenApiDocument).Assembly, "openapi.json"))!;
        document["servers"] = new JsonArray(new JsonObject { ["url"] = pathPrefix is "" ? "/" : pathPrefix });
        var components = document["components"]!;
        foreach (var form in UploadForm.All)
        {
            components["requestBodies"]![form.Command] = RequestBody(form);
            components["schemas"]![OptionsName(form)] = new JsonObject
            {
                // NSwag sends a field as JSON only if its one type is "object", so this has OpenAPI 3.0's keyword.
                ["type"] = "object",
                ["nullable"] = true,
                ["description"] = $"The options of `gridcv {form.Command}`, as in its configuration file.",
                ["properties"] = Properties([.. form.ReadOptions, .. form.OwnOptions], SchemaOf),
            };
        }

        return document;
    }

    private static string OptionsName(UploadForm form) =>
        $"{char.ToUpperInvariant(form.Command[0])}{form.Command[1..]}Options";

    /// <summary>A generated client demands each file, and sends 0 for each number, that may not be null.</summary>
    private static JsonArray OrNull(string type) => new(type, "null");

    private static JsonObject RequestBody(UploadForm form)
    {
        var fields = Properties(form.Files, file => new JsonObject
        {
            ["type"] = file == UploadForm.Data ? "string" : OrNull("string"),
            ["format"] = "binary",
        });
        fields[UploadForm.OptionsField] = new JsonObject { ["$ref"] = $"#/components/schemas/{OptionsName(form)}" };
        var content = new JsonObject
        {
            ["schema"] = new JsonObject
            {
                ["type"] = "object",
                ["required"] = new JsonArray(UploadForm.Data.Key.Name),
                ["properties"] = fields,
            },
            ["encoding"] = new JsonObject
            {
                [UploadForm.OptionsField] = new JsonObject { ["contentType"] = HttpExtensions.Json },
            },
        };
        return new JsonObject
        {
            ["required"] = true,
            ["content"] = new JsonObject { ["multipart/form-data"] = content },
        };
    }

    private static JsonObject Properties(
        IEnumerable<OptionDefinition> options, Func<OptionDefinition, JsonObject> typeOf)
    {
        var properties = new JsonObject();
        foreach (var option in options)
        {
            var schema = typeOf(option);
            var fallback = option.ShownDefault is { } shown ? $" The default is {shown}." : "";
            schema["description"] = $"{OptionKey.Spell(option.Description)}.{fallback}";
            properties[option.Key.Name] = schema;
        }

        return properties;
    }

    private static JsonObject SchemaOf(OptionDefinition option) => option switch
    {
        OptionDefinition<bool> => new() { ["type"] = OrNull("boolean") },
        OptionDefinition<int> => new() { ["type"] = OrNull("integer") },
        OptionDefinition<double> => new() { ["type"] = OrNull("number") },

        // These take text, a number or a list. Generators make no usable type of such a union, so it is left open.
        OptionDefinition<Cost> or { ValueName: "LIST" } or { IsRepeatable: true } => [],
        _ when UploadForm.ChoicesOf(option) is { } choices =>
            new() { ["type"] = OrNull("string"), ["enum"] = JsonOutput.List(choices.Append(null), word => word) },
        _ => new() { ["type"] = OrNull("string") },
    };
}
