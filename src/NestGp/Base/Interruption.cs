namespace NestGp;

/// <summary>
/// How a cancelled run hands over what it had learnt: in its exception's data, since callers may rely on the exact
/// type of the exception.
/// </summary>
internal static class Interruption
{
    public const string Key = "result";

    /// <summary>Null if the run was stopped before it had anything to report.</summary>
    public static T? Result<T>(this OperationCanceledException stop)
        where T : class => stop.Data[Key] as T;
}
