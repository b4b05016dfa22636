using System.Collections.Concurrent;

namespace NestGp.Native;

/// <summary>
/// The objects that C holds. A handle is a number that is never used twice rather than an address, so a wrong or freed
/// one can be refused.
/// </summary>
internal static class Handles
{
    private static readonly ConcurrentDictionary<nint, object> Objects = new();
    private static long _last;

    public static nint Add(object value)
    {
        nint handle = (nint)Interlocked.Increment(ref _last);
        Objects[handle] = value;
        return handle;
    }

    /// <param name="handle">The handle.</param>
    /// <param name="argument">What a message calls it.</param>
    public static T Get<T>(nint handle, string argument)
        where T : class =>
        Objects.TryGetValue(handle, out object? value) && value is T typed
            ? typed
            : throw new InputException($"{argument} is NULL, has been freed, or is a handle of another type.");

    public static T? GetOrNull<T>(nint handle, string argument)
        where T : class => handle == 0 ? null : Get<T>(handle, argument);

    public static void Free(nint handle) => Objects.TryRemove(handle, out _);
}
