namespace NestGp.Calibration;

/// <summary>The problems that the calibration command knows, by name.</summary>
internal static class Problems
{
    public static IReadOnlyDictionary<string, Func<Problem>> All { get; } = new Dictionary<string, Func<Problem>>
    {
        ["six"] = HubbleProblems.Six,
        ["63"] = HubbleProblems.SixtyThree,
        ["period"] = () => HiddenPeriod.BesideSmoothKernel(1),
        ["outliers"] = OutlierProblem.Create,
        ["transit"] = TransitProblem.NineKernels,
        ["rivals"] = Sinusoids.Rivals,
        ["orbits"] = Sinusoids.Orbits,
        ["gaussian2"] = () => AnalyticProblems.Gaussian(2),
        ["gaussian10"] = () => AnalyticProblems.Gaussian(10),
        ["gaussian30"] = () => AnalyticProblems.Gaussian(30),
        ["shells"] = AnalyticProblems.Shells,
        ["eggbox"] = AnalyticProblems.EggBox,
        ["loggamma"] = AnalyticProblems.LogGamma,
        ["funnel"] = AnalyticProblems.Funnel,
        ["plateau"] = AnalyticProblems.Plateau,
    };
}
