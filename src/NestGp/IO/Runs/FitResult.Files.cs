using NestGp.IO;
using NestGp.IO.Runs;

namespace NestGp;

// A result as text and as files.
public sealed partial class FitResult
{
    /// <summary>Writes the files that <see cref="FitOptions.Output"/> would, each whole or not at all.</summary>
    /// <param name="root">The start of their names, such as "chains/bao".</param>
    /// <param name="overwrite">Whether a different run under the root is replaced rather than refused.</param>
    /// <exception cref="InputException">The root holds a different run, is in use, or cannot be written.</exception>
    public void Save(string root, bool overwrite = false) =>
        RunStore.Save(Whole, new FitOptions { Output = root ?? "", Overwrite = overwrite });

    /// <summary>The result's numbers as JSON, in which a number that is not finite is null.</summary>
    /// <param name="prediction">A prediction to list with them.</param>
    public string ToJson(Prediction? prediction = null) => ResultJson.ToText(this, prediction);

    internal static FitResult FromBytes(byte[] bytes, IReadOnlyList<IUserComponent>? components = null) =>
        RunFile.ReadResult(bytes, "The stored result", components);

    /// <summary>The saved run without its readable numbers, for another process.</summary>
    internal byte[] ToBytes() => RunFile.WriteResult(Whole, withNumbers: false);
}
