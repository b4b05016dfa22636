namespace NestGp.Tests.Results;

internal static class Expect
{
    /// <summary>Within four of its own errors, and the rounding of a tabulated truth.</summary>
    public static void Near(double truth, Estimate estimate, double rounding = 1e-9) =>
        Assert.InRange(
            estimate.Value, truth - (4 * estimate.Error) - rounding, truth + (4 * estimate.Error) + rounding);

    public static void Near(IEnumerable<double> truth, IEnumerable<double> values, double tolerance) =>
        Assert.Equal(truth, values, (a, b) => Math.Abs(a - b) <= tolerance);

    /// <summary>Bad input, refused in one line that holds each of the words.</summary>
    public static void Refused(Action action, params string[] words)
    {
        string message = Assert.Throws<InputException>(action).Message;
        Assert.DoesNotContain('\n', message);
        Assert.All(words, word => Assert.Contains(word, message, StringComparison.Ordinal));
    }
}
