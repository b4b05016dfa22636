using NestGp.IO.Tables;
using NestGp.Sampling;
using Spectre.Console;

namespace NestGp.Cli.Output;

/// <summary>A bar with the time left, on a screen only, and only for work that lasts long enough to need one.</summary>
internal sealed class ProgressBar : IProgress<SamplerProgress>, IDisposable
{
    /// <summary>The columns of the screen that the bar and the percentage take.</summary>
    private const int BarColumns = 24;

    private static readonly TimeSpan Delay = TimeSpan.FromSeconds(0.7);
    private static readonly TimeSpan Refresh = TimeSpan.FromSeconds(0.2);

    private readonly ManualResetEventSlim _finished = new();
    private readonly System.Diagnostics.Stopwatch _clock = System.Diagnostics.Stopwatch.StartNew();
    private readonly Thread? _painter;
    private Tuple<double, string, string> _state = new(0, "", "");

    public ProgressBar(Terminal terminal, string title)
    {
        if (terminal.ErrorIsScreen && Environment.GetEnvironmentVariable("TERM") != "dumb")
        {
            _painter = new Thread(() =>
            {
                if (!_finished.Wait(Delay))
                {
                    Paint(terminal.Error, title);
                }
            })
            { IsBackground = true };
            _painter.Start();
        }
    }

    public void Report(SamplerProgress value) =>
        Volatile.Write(ref _state, new(value.Fraction, $"{value.LikelihoodCalls:N0} calls", value.Leaders));

    public void Report(double fraction, string detail) => Volatile.Write(ref _state, new(fraction, detail, ""));

    public void Dispose()
    {
        _finished.Set();
        _painter?.Join();
        _finished.Dispose();
    }

    /// <summary>The time left if the rest goes as fast as the part done.</summary>
    internal static string Remaining(double fraction, TimeSpan elapsed) =>
        (elapsed.TotalSeconds * (1 - fraction) / fraction) switch
        {
            _ when !(fraction >= 0.001) => "",
            < 90 and var seconds => $"about {Math.Max(1, seconds):F0} s left",
            < 5400 and var seconds => $"about {seconds / 60:F0} min left",
            var seconds => $"about {seconds / 3600:F1} h left",
        };

    /// <summary>The text beside the bar, as markup. The leading models get a line of their own.</summary>
    internal static string Describe(string[] facts, string leaders, int width)
    {
        string second = leaders == "" ? "" : $"\nLeading: {Wording.Printable(leaders)}";
        width = Math.Max(width, 20);
        return Markup.Escape(string.Join(", ", facts.Where(fact => fact != ""))
            + (second.Length > width ? second[..(width - 1)] + "…" : second));
    }

    private void Paint(TextWriter screen, string title)
    {
        var output = new AnsiConsoleOutput(screen);
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = output,
            Ansi = AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        var description = new TaskDescriptionColumn { Alignment = Justify.Left };
        Progress progress = console.Progress().AutoClear(true).AutoRefresh(false)
            .Columns(new ProgressBarColumn { Width = 16 }, new PercentageColumn(), description);
        progress.Start(context =>
        {
            ProgressTask task = context.AddTask(title, maxValue: 1);
            do
            {
                (double fraction, string detail, string leaders) = Volatile.Read(ref _state);
                task.Value = Math.Clamp(fraction, 0, 0.999);
                string[] facts = [title, detail, Remaining(fraction, _clock.Elapsed)];
                task.Description = Describe(facts, leaders, console.Profile.Width - BarColumns);
                context.Refresh();
            }
            while (!_finished.Wait(Refresh));
        });
    }
}
