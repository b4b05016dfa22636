using NestGp.Cli.Output;
using NestGp.Fitting;
using NestGp.IO.Tables;

namespace NestGp.Cli.Surveys;

/// <summary>One file's row of the summary, as CSV cells by column name.</summary>
internal sealed class SurveyRow(int index, string file, ulong seed)
{
    public OrderedDictionary<string, string> Cells { get; } = new()
    {
        ["index"] = $"{index}",
        ["file"] = Csv.Text(file),
        ["seed"] = $"{seed}",
    };

    public string? Failure { get; private set; }

    public void Fail(string cause)
    {
        Failure = Wording.Printable(cause);
        (Cells["status"], Cells["failure"]) = ("failed", Csv.Text(Failure));
    }

    public void Add(FitResult result, PredictionTable? predictions)
    {
        foreach ((string name, object value) in SurveyRules.Cells(result))
        {
            Cells[name] = value switch
            {
                double number => Csv.Number(number),
                bool truth => truth ? "true" : "false",
                _ => Csv.Text($"{value}"),
            };
        }

        for (int i = 0; i < predictions?.Prediction.Mean.Length; i++)
        {
            Cells[predictions.Label(i, "y")] = Csv.Number(predictions.Prediction.Mean[i]);
            Cells[$"{predictions.Label(i, "y")}_std"] = Csv.Number(predictions.Prediction.Std[i]);
        }
    }
}
