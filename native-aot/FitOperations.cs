namespace NestGp.Native;

/// <summary>The operations on a data set.</summary>
internal static class FitOperations
{
    public static Answer? Run(Dataset data, string operation, Request request) => operation switch
    {
        "fit" => new Answer { Made = Fit(data, request) },
        _ => null,
    };

    public static FitResult Fit(Dataset data, Request request)
    {
        FitOptions options = Options(request);
        request.Close();
        return Inference.Fit(data, options, request.Monitor, request.Token);
    }

    public static FitOptions Options(Request request) => Effort(request) with
    {
        Kernels = request.Texts("kernels")?.Select(text => (Kernel)text).ToArray(),
        Means = request.Texts("means")?.Select(text => (Mean)text).ToArray(),
        Noises = request.Texts("noises")?.Select(text => (Noise)text).ToArray(),
        Priors = request.Text("priors"),
        Components = ForeignComponent.Read(request),
        Seed = request.Seed(),
        Output = request.Text("output"),
        Overwrite = request.Flag("overwrite"),
        Method = request.Choice("method", ("joint", FitMethod.Joint), ("two-step", FitMethod.TwoStep)),
    };

    /// <summary>The options that say how hard the sampler works.</summary>
    public static FitOptions Effort(Request request) => new()
    {
        Threads = request.Integer("threads"),
        Precision = request.Number("precision") ?? new FitOptions().Precision,
        LivePoints = request.Integer("live_points"),
        MaxSeconds = request.Number("max_seconds"),
        MaxCalls = request.Long("max_calls"),
    };
}
