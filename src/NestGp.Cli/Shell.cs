using System.Text;

namespace NestGp.Cli;

/// <summary>
/// Runs the tool on the process's own streams and signals. The .NET tool and the command that comes with pip both start
/// here.
/// </summary>
internal static class Shell
{
    /// <returns>The exit status.</returns>
    public static int Run(string[] args)
    {
        using var signals = new Signals();

        // Whatever the locale, "±" and column names go out as UTF-8.
        var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        if (OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = utf8;
        }

        int status = Tool.Run(args, new Terminal(
            Console.OpenStandardInput(),
            new StreamWriter(Console.OpenStandardOutput(), utf8),
            new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true })
        {
            OutputIsScreen = !Console.IsOutputRedirected,
            ErrorIsScreen = !Console.IsErrorRedirected,
            Cancellation = signals.Token,
            AskToReport = signals.AskToReport,
        });
        return status == Tool.Interrupted ? signals.Status : status;
    }
}
