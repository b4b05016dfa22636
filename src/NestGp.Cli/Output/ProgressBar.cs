using NestGp.IO.Tables;
using NestGp.Sampling;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace NestGp.Cli.Output;

/// <summary>A bar with the time left, on a screen only, and only for work that lasts long enough to need one.</summary>
internal sealed class ProgressBar : IProgress<SamplerProgress>, IDisposable
{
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

    /// <summary>The bar with a line of the leading models below it. Their names are text, and never markup.</summary>
    internal static IRenderable WithLeaders(IRenderable bar, string leaders) =>
        leaders == "" ? bar : new Rows(bar, new Text($"Leading: {Wording.Printable(leaders)}"));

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
        Progress progress = console.Progress().AutoClear(true).AutoRefresh(false)
            .Columns(new ProgressBarColumn { Width = 24 }, new PercentageColumn(), new TaskDescriptionColumn())
            .UseRenderHook((bar, _) => WithLeaders(bar, Volatile.Read(ref _state).Item3));
        progress.Start(context =>
        {
            ProgressTask task = context.AddTask(title, maxValue: 1);
            do
            {
                (double fraction, string detail, _) = Volatile.Read(ref _state);
                task.Value = Math.Clamp(fraction, 0, 0.999);
                string[] facts = [title, detail, Remaining(fraction, _clock.Elapsed)];
                task.Description = string.Join(", ", facts.Where(fact => fact != ""));
                context.Refresh();
            }
            while (!_finished.Wait(Refresh));
        });
    }
}
