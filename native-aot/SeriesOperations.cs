namespace NestGp.Native;

/// <summary>Several series, as the option "series" lists them.</summary>
internal static class SeriesOperations
{
    /// <summary>Each entry has a name, the handle of a data set, and any of its lists of model strings.</summary>
    public static OrderedDictionary<string, Series>? Read(Request request)
    {
        if (request.Parts("series") is not { } parts)
        {
            return null;
        }

        OrderedDictionary<string, Series> all = [];
        foreach (Request part in parts)
        {
            string name = part.RequiredText("name");
            var series = new Series(part.Handle<Dataset>("data"))
            {
                Kernels = part.Texts("kernels")?.Select(text => (Kernel)text).ToArray(),
                Means = part.Texts("means")?.Select(text => (Mean)text).ToArray(),
                Noises = part.Texts("noises")?.Select(text => (Noise)text).ToArray(),
                Responses = part.Texts("responses"),
            };
            part.Close();
            if (!all.TryAdd(name, series))
            {
                throw new InputException($"The name '{name.ReplaceLineEndings(" ")}' is used twice for a series.");
            }
        }

        return all;
    }

    public static OrderedDictionary<string, Series> Required(Request request) =>
        Read(request) ?? throw Request.Missing("series");
}
