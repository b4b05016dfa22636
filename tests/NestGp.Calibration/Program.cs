using System.Diagnostics;
using System.Globalization;
using MathNet.Numerics.Statistics;
using NestGp.Calibration;

int seeds = int.Parse(args[0], CultureInfo.InvariantCulture);
double precision = double.Parse(args[1], CultureInfo.InvariantCulture);
foreach (string name in args.Length > 2 ? args[2..] : [.. Problems.All.Keys])
{
    var clock = Stopwatch.StartNew();
    Trial[] trials = Problems.All[name]().Try(1, seeds, precision, 1);
    string Spread(Func<Trial, double> score) => $"{trials.Select(score).Mean():F2} ± {trials.Select(score).StandardDeviation():F2}";
    Console.WriteLine($"| {name} | {Spread(t => t.Evidence)} | {Spread(t => t.Probability)} | {Spread(t => t.Nested)} | {trials.Select(t => t.Error).Median():F4} | {trials.Average(t => t.Calls):F0} | {trials.Count(t => t.Warnings.Count > 0)} | {clock.Elapsed.TotalSeconds / seeds:F3}");
    foreach (var w in trials.SelectMany(t => t.Warnings).GroupBy(w => w[..40]))
    {
        Console.WriteLine($"   {w.Count()} {w.Key}");
    }
}
