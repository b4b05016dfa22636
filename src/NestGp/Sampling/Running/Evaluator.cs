using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>Runs one model's tasks on the team, through the journal, and counts their likelihood calls.</summary>
internal sealed class Evaluator(SamplerModel model, Supervisor supervisor)
{
    /// <summary>
    /// The log likelihood of a rejected point. anesthetic would drop −1e30 and so inflate the evidence.
    /// </summary>
    public const double RejectedValue = -1e29;

    /// <summary>
    /// A batch that takes longer is cut into pieces, which threads share and between which a run can stop.
    /// </summary>
    private const double SecondsPerPiece = 1e-3;

    private const int PointsPerTask = 128;

    private long _calls;
    private long _rejected;

    public SamplerModel Model => model;

    public Team Team => supervisor.Team;

    public long Calls => Interlocked.Read(ref _calls);

    public long Rejected => Interlocked.Read(ref _rejected);

    /// <summary>Runs tasks in parallel and returns what each found.</summary>
    /// <param name="count">The number of tasks.</param>
    /// <param name="key">A digest of everything that a task's outcome depends on.</param>
    /// <param name="task">The work.</param>
    public double[][] Run(int count, Func<int, ulong> key, Func<int, TaskOutcome> task)
    {
        double[][] values = new double[count][];
        Team.For(count, i => values[i] = RunOne(() => key(i), () => task(i)));
        return values;
    }

    /// <summary>The log likelihoods of points of the model's cube, as tasks of their own.</summary>
    public double[] LogLikelihoods(double[] cube, int count, ulong key, double contour = double.NegativeInfinity)
    {
        int d = model.Dimensions;
        int Size(int task) => Math.Min(PointsPerTask, count - (task * PointsPerTask));
        Memory<double> Rows(int task) => cube.AsMemory(task * PointsPerTask * d, Size(task) * d);
        double[][] parts = Run(
            (count + PointsPerTask - 1) / PointsPerTask,
            task => Journal.Key(key, Rows(task).Span),
            task =>
            {
                double[] values = new double[Size(task)];
                return new TaskOutcome(values.Length, Evaluate(Rows(task), values, contour), values);
            });
        return parts.Length == 1 ? parts[0] : [.. parts.SelectMany(part => part)];
    }

    /// <summary>Evaluates a batch within a task. Returns how many points were rejected.</summary>
    public int Evaluate(Memory<double> cube, Memory<double> logLikelihoods, double contour = double.NegativeInfinity)
    {
        int count = logLikelihoods.Length, piece = (int)Math.Clamp(SecondsPerPiece / model.Cost, 1, 1024);
        piece = model.Cost < 5 * SecondsPerPiece ? (piece + 7) / 8 * 8 : 1;
        if (count <= piece)
        {
            supervisor.Attend();
            model.Likelihood(cube.Span, logLikelihoods.Span, contour);
        }
        else
        {
            EvaluateInPieces(cube, logLikelihoods, contour, piece);
        }

        int rejected = 0;
        foreach (ref double value in logLikelihoods.Span)
        {
            if (double.IsPositiveInfinity(value))
            {
                throw new InputException(
                    $"The log likelihood of {model.Name ?? "a model"} is +∞, so it has no evidence.");
            }

            rejected += value > double.NegativeInfinity ? 0 : 1;
            value = value > RejectedValue ? value : RejectedValue;
        }

        return rejected;
    }

    private void EvaluateInPieces(Memory<double> cube, Memory<double> logLikelihoods, double contour, int piece) =>
        Team.For((logLikelihoods.Length + piece - 1) / piece, i =>
        {
            supervisor.Attend();
            int size = Math.Min(piece, logLikelihoods.Length - (i * piece)), d = model.Dimensions;
            model.Likelihood(
                cube.Span.Slice(i * piece * d, size * d), logLikelihoods.Span.Slice(i * piece, size), contour);
        });

    private double[] RunOne(Func<ulong> key, Func<TaskOutcome> task)
    {
        TaskOutcome outcome = supervisor.Journal is { } journal ? journal.Recall(key(), task) : task();
        Interlocked.Add(ref _calls, outcome.Calls);
        Interlocked.Add(ref _rejected, outcome.Rejected);
        return outcome.Values;
    }
}
