using System.Runtime.InteropServices;
using System.Text;
using NestGp.Cli;

using var stop = new CancellationTokenSource();
int signalStatus = Tool.Interrupted;
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);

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
    Cancellation = stop.Token,
});
return status == Tool.Interrupted ? signalStatus : status;

// A fit gets two seconds to write its checkpoint. A second signal, or a read that never returns, ends the process.
void Stop(PosixSignalContext context)
{
    context.Cancel = !stop.IsCancellationRequested;
    signalStatus = context.Signal == PosixSignal.SIGTERM ? Tool.Terminated : Tool.Interrupted;
    stop.Cancel();
    Task.Delay(TimeSpan.FromSeconds(2)).ContinueWith(_ => Environment.Exit(signalStatus), TaskScheduler.Default);
}
