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
    public static JsonNode Build()
    {
        var document = JsonNode.Parse(EmbeddedFiles.Read(typeof(OpenApiDocument).Assembly, "openapi.json"))!;
        var components = document["components"]!;
        foreach (var form in UploadForm.All)
        {
            components["requestBodies"]![form.Command] = RequestBody(form);
        }

        return document;
    }

    private static JsonObject RequestBody(UploadForm form)
    {
        var fields = Properties(form.Files, _ => new JsonObject { ["type"] = "string", ["format"] = "binary" });
        fields[UploadForm.OptionsField] = new JsonObject
        {
            ["type"] = "object",
            ["description"] = $"The options of `gridcv {form.Command}`, as in its configuration file.",
            ["properties"] = Properties([.. form.ReadOptions, .. form.OwnOptions], SchemaOf),
        };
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
        OptionDefinition<bool> => new() { ["type"] = "boolean" },
        OptionDefinition<int> => new() { ["type"] = "integer" },
        OptionDefinition<double> => new() { ["type"] = "number" },
        OptionDefinition<Cost> => new() { ["$ref"] = "#/components/schemas/Cost" },
        { ValueName: "LIST" } or { IsRepeatable: true } => new() { ["$ref"] = "#/components/schemas/List" },
        _ when UploadForm.ChoicesOf(option) is { } choices =>
            new() { ["type"] = "string", ["enum"] = JsonOutput.List(choices, choice => choice) },
        _ => new() { ["type"] = "string" },
    };
}
