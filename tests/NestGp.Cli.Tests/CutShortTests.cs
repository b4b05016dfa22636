using NestGp.Cli.Output;
using Spectre.Console;

namespace NestGp.Cli.Tests;

public class CutShortTests : Workspace
{
    [Fact]
    public void An_interrupted_fit_prints_its_summary()
    {
        // The first checkpoint shows that every model has something to report.
        using var source = new CancellationTokenSource();
        bool Saved() => File.Exists(PathOf("run.checkpoint"));
        using var timer = new Timer(_ => (Saved() ? source : null)?.Cancel(), null, 0, 20);
        Outcome outcome = Run(
            "fit ~bao.csv --kernel M32 --kernel SE --precision 1e-4 --threads 1 --output ~run", token: source.Token);
        Assert.Equal((130, "nestgp: interrupted\n"), (outcome.Status, outcome.Error));
        Assert.Contains("NOT converged", outcome.Output);
        Assert.Contains("Warning: The run was cut short by an interruption", outcome.Output);
    }

    [Fact]
    public void A_survey_names_the_models_that_were_hardly_explored()
    {
        Outcome outcome = Run("fit ~bao.csv ~three.csv --kernel M32 --noise errors --max-calls 1");
        Assert.Contains(",hardly_explored,", outcome.Output);
    }

    [Fact]
    public void The_leading_models_stand_below_the_bar_as_plain_text()
    {
        using var screen = new StringWriter { NewLine = "\n" };
        AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(screen), Ansi = AnsiSupport.No })
            .Write(ProgressBar.WithLeaders(new Text("bar"), "[a] 90%"));
        Assert.Equal(["bar", "Leading: [a] 90%"], screen.ToString().TrimEnd().ReplaceLineEndings("\n").Split('\n'));
    }
}
