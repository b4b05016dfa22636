using System.Text.Json.Nodes;
using NestGp.Models;

namespace NestGp.Native;

/// <summary>The operations on model strings.</summary>
internal static class ModelOperations
{
    public static Answer Families()
    {
        static JsonObject Describe(IEnumerable<Family> families) => Answer.Map(families, f => f.Name, f => new JsonObject
        {
            ["description"] = f.Description,
            ["arguments"] = Answer.Json(f.Arguments.Select(argument => argument.Name)),
        });
        return new Answer(new JsonObject
        {
            ["kernels"] = Describe(Catalogue.Kernels),
            ["means"] = Describe(Catalogue.Means),
            ["noises"] = Describe(Catalogue.Noises),
        });
    }
}
