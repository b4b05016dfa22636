using System.Text.Json.Nodes;
using NestGp.Fitting;

namespace NestGp.Native;

/// <summary>Fits, whole or one model at a time.</summary>
internal static class FitOperations
{
    public static Answer? Run(Dataset data, string operation, Request request) => operation switch
    {
        "fit" => new Answer { Made = Fit(data, request) },
        "plan" => Plan(data, request),
        _ => null,
    };

    public static FitResult Fit(Dataset data, Request request)
    {
        FitOptions options = Options(request);
        request.Close();
        return RunMonitor.Watch(request.Monitor, () => Inference.Fit(data, options, request.Monitor, request.Token));
    }

    public static Answer FitPart(Request request) => new(Convert.ToBase64String(SplitFit.FitPart(
        request.Bytes("plan"),
        request.Integer("model") ?? throw Request.Missing("model"),
        request.Integer("threads"),
        ForeignComponent.Read(request),
        request.Token)));

    public static FitResult Assemble(Request request)
    {
        (byte[] plan, byte[][] parts, FitOptions options) =
            (request.Bytes("plan"), request.ListOfBytes("parts"), Options(request));
        request.Close();
        return SplitFit.Assemble(plan, parts, options);
    }

    /// <summary>The options that say how hard the sampler works.</summary>
    public static FitOptions Effort(Request request) => new()
    {
        Threads = request.Integer("threads"),
        Precision = request.Number("precision") ?? new FitOptions().Precision,
        LivePoints = request.Integer("live_points"),
        MaxSeconds = request.Number("max_seconds"),
        MaxCalls = request.Long("max_calls"),
    };

    private static Answer Plan(Dataset data, Request request)
    {
        (byte[] plan, int models, FitResult? finished) = SplitFit.Plan(data, Options(request));
        return new Answer(new JsonObject
        {
            ["plan"] = Convert.ToBase64String(plan),
            ["models"] = models,
            ["finished"] = finished is not null,
        })
        { Made = finished };
    }

    private static FitOptions Options(Request request) => Effort(request) with
    {
        Kernels = request.Texts("kernels")?.Select(text => (Kernel)text).ToArray(),
        Means = request.Texts("means")?.Select(text => (Mean)text).ToArray(),
        Noises = request.Texts("noises")?.Select(text => (Noise)text).ToArray(),
        Priors = request.Text("priors"),
        Parameters = request.PriorsByName("parameters"),
        Components = ForeignComponent.Read(request),
        Seed = request.Seed(),
        Output = request.Text("output"),
        Overwrite = request.Flag("overwrite"),
        ResultOnly = request.Flag("survey"),
        WaitForRoot = request.Flag("survey"),
        Method = request.Choice("method", ("joint", FitMethod.Joint), ("two-step", FitMethod.TwoStep)),
    };
}
