using System.Text.Json;
using System.Text.Json.Serialization;

namespace GridCV.Engine.Jobs;

/// <summary>Reads a job. An option that this build does not know is refused rather than ignored.</summary>
[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web,
    UseStringEnumConverter = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow)]
[JsonSerializable(typeof(Job))]
internal sealed partial class JobJson : JsonSerializerContext;
