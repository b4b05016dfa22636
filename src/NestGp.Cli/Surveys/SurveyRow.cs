using NestGp.Cli.Output;
using NestGp.IO.Tables;

namespace NestGp.Cli.Surveys;

/// <summary>One file's row of the summary, as CSV cells by column name.</summary>
internal sealed class SurveyRow(int index, string file, ulong seed)
{
    /// <summary>The columns that every summary has, whatever its models.</summary>
    public static IReadOnlyList<string> Common { get; } =
    [
        "index", "file", "seed", "status", "failure", "points", "log_evidence", "log_evidence_error", "converged",
        "kernel", "mean", "noise", "warnings",
    ];

    public OrderedDictionary<string, string> Cells { get; } = new()
    {
        ["index"] = $"{index}",
        ["file"] = Csv.Text(file),
        ["seed"] = $"{seed}",
        ["status"] = "ok",
    };

    public string? Failure { get; private set; }

    public void Fail(string cause)
    {
        Failure = Wording.Printable(cause);
        (Cells["status"], Cells["failure"]) = ("failed", Csv.Text(Failure));
    }

    public void Add(FitResult result, PredictionTable? predictions)
    {
        Cells["points"] = $"{result.Data.Count}";
        Add("log_evidence", result.LogEvidence);
        Cells["converged"] = result.Converged ? "true" : "false";
        Cells["warnings"] = Csv.Text(string.Join(" | ", result.Warnings));
        if (result.Joint.Members.Where(m => m.HardlyExplored).Select(m => m.Name).ToArray() is [_, ..] unexplored)
        {
            Cells["hardly_explored"] = Csv.Text(string.Join(" | ", unexplored));
        }

        Add("kernel", result.KernelProbabilities);
        Add("mean", result.MeanProbabilities);
        Add("noise", result.NoiseProbabilities);
        foreach (ParameterSummary parameter in result.Parameters)
        {
            Add(parameter.Name, new Estimate(parameter.Mean, parameter.Std), "std");
        }

        for (int i = 0; i < predictions?.Prediction.Mean.Length; i++)
        {
            Add(predictions.Label(i, "y"), new Estimate(predictions.Prediction.Mean[i], predictions.Prediction.Std[i]),
                "std");
        }
    }

    private void Add(string part, IReadOnlyDictionary<string, Estimate> probabilities)
    {
        Cells[part] = Csv.Text(probabilities.MaxBy(pair => pair.Value.Value).Key);
        foreach ((string name, Estimate probability) in probabilities)
        {
            Add($"p_{part}_{name}", probability);
        }
    }

    private void Add(string name, Estimate estimate, string spread = "error") =>
        (Cells[name], Cells[$"{name}_{spread}"]) = (Csv.Number(estimate.Value), Csv.Number(estimate.Error));
}
