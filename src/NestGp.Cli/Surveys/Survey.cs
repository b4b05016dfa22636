using NestGp.Cli.Arguments;
using NestGp.Cli.Output;
using NestGp.Fitting;
using NestGp.IO.Tables;
using NestGp.Numerics;

namespace NestGp.Cli.Surveys;

/// <summary>Fits many files, one on each thread. A file that fails is an entry like any other.</summary>
internal sealed class Survey(
    SurveyPlan plan, FitOptions options, Func<string, Dataset> read, Func<Dataset, PredictionRequest?> request)
{
    public void Run(Terminal terminal)
    {
        int count = plan.Entries.Count, finished = 0;
        var failures = new string?[count];
        using var summary = new SurveySummary(count);
        using (var progress = new ProgressBar(terminal, "Fitting"))
        using (var team = new Team(options.Threads))
        {
            int threads = Math.Max(1, team.Size / Math.Max(1, count));
            team.For(count, i =>
            {
                if (!terminal.Cancellation.IsCancellationRequested
                    && Entry(i, threads, terminal.Cancellation) is { } row)
                {
                    summary.Add(i, row);
                    failures[i] = row.Failure;
                    int done = Interlocked.Increment(ref finished);
                    progress.Report((double)done / count, $"{done:N0} of {count:N0} files");
                }
            });
        }

        // An interrupted survey still gives the rows that it has.
        Destination.Write(plan.Summary, terminal, summary.Write);
        terminal.Cancellation.ThrowIfCancellationRequested();
        string[] causes = [.. failures.OfType<string>()];
        if (causes.Length > 0)
        {
            string message =
                $"{causes.Length:N0} of {Wording.Count(count, "file")} failed, the first with: {causes[0]}";
            terminal.Warn([causes.Length < count ? message : throw new InputException(message)]);
        }
    }

    /// <summary>Null if the fit was interrupted.</summary>
    private SurveyRow? Entry(int i, int threads, CancellationToken token)
    {
        (int index, string file) = plan.Entries[i];
        ulong seed = SurveyRules.Seed(options.Seed, index);
        var row = new SurveyRow(index, file, seed);
        try
        {
            Dataset data = read(file);
            PredictionRequest? places = request(data);
            FitOptions own = options with
            {
                Seed = seed,
                Threads = threads,
                Output = SurveyRules.Root(options.Output, index),
                ResultOnly = true,
                WaitForRoot = true,
            };
            FitResult result = Inference.Fit(data, own, null, token);
            row.Add(result, places is null ? null : new PredictionTable(result, places, token));
        }
        catch (OperationCanceledException)
        {
            return null;
        }
        catch (Exception failure)
        {
            row.Fail(failure is InputException ? failure.Message : $"{failure.GetType().Name}: {failure.Message}");
        }

        return row;
    }
}
