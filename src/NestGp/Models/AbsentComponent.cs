namespace NestGp.Models;

/// <summary>
/// Stands for a user's component in a saved run, so that the run loads without it until it must predict.
/// </summary>
internal abstract class AbsentComponent(string kind, string name, IReadOnlyList<UserParameter> parameters)
    : IUserComponent
{
    public string Name => name;

    public IReadOnlyList<UserParameter> Parameters => parameters;

    public static IUserComponent Kernel(string name, IReadOnlyList<UserParameter> parameters) =>
        new AbsentKernel(name, parameters);

    public static IUserComponent Mean(string name, IReadOnlyList<UserParameter> parameters) =>
        new AbsentMean(name, parameters);

    public void Evaluate(ReadOnlySpan<double> parameters, ReadOnlySpan<double> places, Span<double> result) =>
        throw new InputException(
            $"This run used the custom {kind} '{name}', which is not saved. Load it again with that component.");

    private sealed class AbsentKernel(string name, IReadOnlyList<UserParameter> parameters)
        : AbsentComponent("kernel", name, parameters), IUserKernel;

    private sealed class AbsentMean(string name, IReadOnlyList<UserParameter> parameters)
        : AbsentComponent("mean", name, parameters), IUserMean;
}
