namespace NestGp.Sampling;

/// <summary>
/// Advances the models of a run in parallel, within its limits. A model's work is a sequence that announces the
/// likelihood calls of each batch before making them, so it can be held back without changing what it will do.
/// </summary>
internal sealed class Scheduler(IReadOnlyList<ModelRun> models, Supervisor supervisor, SamplerOptions options)
{
    public long Calls => models.Sum(model => model.Evaluator.Calls);

    /// <summary>Runs each model's work to its end. Returns false if the limit on calls came first.</summary>
    /// <param name="work">A model's work.</param>
    /// <param name="expectedCalls">A guess at its calls, for progress and to start the longest first.</param>
    /// <param name="laterCalls">A guess at the calls after this.</param>
    public bool Run(Func<ModelRun, IEnumerable<int>> work, Func<ModelRun, double> expectedCalls, double laterCalls)
    {
        Job[] all = [.. models.Select(model => new Job(model, work(model), expectedCalls(model)))];
        supervisor.Workload = () => (Calls, laterCalls + all.Sum(job => job.CallsLeft));
        if (!supervisor.Timed)
        {
            // The very first batch is exempt from all limits: without it a model would have nothing to report.
            supervisor.Team.For(all.Length, i => all[i].Advance(NestedRun.FirstBatch));
            supervisor.Timed = true;
        }

        // Under a limit the models go forward in turns, so that none is starved when it falls. The turns are of equal
        // calls if calls are limited, and otherwise of about equal time.
        double dearest = all.Max(job => job.Cost);
        double Pace(Job job) => options.MaxCalls is null ? dearest / job.Cost : 1;
        double turn = options.MaxSeconds is null && options.MaxCalls is null ? double.PositiveInfinity : 16;
        for (Job[] jobs = all; (jobs = Array.FindAll(jobs, job => !job.Finished)).Length > 0; turn *= 1.5)
        {
            double left = options.MaxCalls - Calls ?? double.PositiveInfinity;
            if (jobs.All(job => job.NextCalls > left))
            {
                return false;
            }

            // When an even share of what is left is too little for anyone, the one with the least need takes it.
            double allowance = Math.Min(turn, left / jobs.Length);
            bool scarce = allowance < turn && jobs.All(job => job.NextCalls > allowance);
            Job[] going =
                scarce ? [jobs.MinBy(job => job.NextCalls)!] : [.. jobs.OrderByDescending(job => job.Seconds)];
            supervisor.Team.For(
                going.Length, i => going[i].Advance(scarce ? going[i].NextCalls : allowance * Pace(going[i])));
        }

        return true;
    }

    private sealed class Job(ModelRun model, IEnumerable<int> work, double expectedCalls)
    {
        private readonly IEnumerator<int> _steps = work.GetEnumerator();
        private readonly long _start = model.Evaluator.Calls;
        private bool _started;

        public bool Finished { get; private set; }

        /// <summary>The calls of the next batch. The first step only finds that out.</summary>
        public int NextCalls => _started ? _steps.Current : 0;

        public double Cost => model.Evaluator.Model.Cost;

        public double Seconds => expectedCalls * Cost;

        public double CallsLeft => Finished ? 0 : Math.Max(expectedCalls - Made, 0.3 * Made);

        private long Made => model.Evaluator.Calls - _start;

        public void Advance(double allowance)
        {
            double limit = Made + allowance;
            while (!Finished && Made + NextCalls <= limit)
            {
                (Finished, _started) = (!_steps.MoveNext(), true);
            }
        }
    }
}
