using NestGp.IO.Tables;

namespace NestGp.Cli;

/// <summary>What a command reads from and writes to. Results go to the output, all else to the error stream.</summary>
internal sealed record Terminal(Stream Input, TextWriter Output, TextWriter Error)
{
    public bool OutputIsScreen { get; init; }

    public bool ErrorIsScreen { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>Asks for the time to print what a cancelled fit had learnt. False if the process must end.</summary>
    public Func<bool> AskToReport { get; init; } = () => true;

    public void Warn(IEnumerable<string> warnings)
    {
        Output.Flush();
        foreach (string warning in warnings)
        {
            Error.WriteLine($"Warning: {Wording.Printable(warning)}");
        }
    }
}
