namespace NestGp;

/// <summary>
/// The data, a model string, an option or a file cannot be used. The message is one line that names the cause.
/// </summary>
public sealed class InputException : ArgumentException
{
    /// <summary>Creates the exception.</summary>
    /// <param name="message">What is wrong, where, and how to mend it.</param>
    /// <param name="innerException">The failure that showed it, if any.</param>
    public InputException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}
