using System.Text;
using NestGp.Cli;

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
