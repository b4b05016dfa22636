using System.Text.Json;
using NestGp.Models;
using NestGp.Results;
using NestGp.Sampling;

namespace NestGp.IO.Runs;

/// <summary>Format 1 of a saved result and of a checkpoint.</summary>
internal static class RunFile
{
    private const string ResultKind = "run";
    private const string CheckpointKind = "checkpoint";

    public static byte[] WriteResult(FitResult result, bool withNumbers) => SealedJson.Write(ResultKind, json =>
    {
        if (withNumbers)
        {
            json.WritePropertyName("result");
            ResultJson.Write(json, result, null);
        }

        Run run = result.Run;
        SetupJson.Write(json, run.Setup);
        WriteSelection(json, result.Selection);
        json.WriteBoolean("converged", run.Converged);
        json.WriteNumber("likelihood_calls", run.LikelihoodCalls);
        json.WriteStrings("run_warnings", run.Warnings);
        json.WriteObjects("posteriors", result.Joint.Members, member =>
        {
            json.WriteNumber("model", member.Index);
            WritePosterior(json, run.Members[member.Index]!.Posterior);
        });
    });

    public static FitResult ReadResult(byte[] bytes, string source, IReadOnlyList<IUserComponent>? components) =>
        SealedJson.Read(bytes, ResultKind, source, root => ReadResult(root, SetupJson.Read(root, components)));

    public static byte[] WriteCheckpoint(RunSetup setup, byte[] state) => SealedJson.Write(CheckpointKind, json =>
    {
        SetupJson.Write(json, setup);
        json.WriteBytes("state", state);
    });

    public static (RunSetup Setup, byte[] State) ReadCheckpoint(byte[] bytes, string source) =>
        SealedJson.Read(bytes, CheckpointKind, source, root =>
            (SetupJson.Read(root, null), root.GetProperty("state").Bytes()));

    public static void WritePosterior(Utf8JsonWriter json, ModelPosterior posterior)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        posterior.Write(writer);
        writer.Flush();
        json.WriteBytes("samples", stream.GetBuffer().AsSpan(0, (int)stream.Length));
    }

    public static ModelPosterior ReadPosterior(JsonElement entry, Model model)
    {
        using var reader = new BinaryReader(new MemoryStream(entry.GetProperty("samples").Bytes()));
        ModelPosterior posterior = ModelPosterior.Read(reader);
        Require(posterior.Dimensions == model.Free.Count, "a model's samples have the wrong number of parameters");
        return posterior;
    }

    private static FitResult ReadResult(JsonElement root, RunSetup setup)
    {
        var posteriors = new ModelPosterior?[setup.Set.Models.Count];
        foreach (JsonElement entry in root.GetProperty("posteriors").EnumerateArray())
        {
            int model = entry.GetProperty("model").GetInt32();
            Require(model >= 0 && model < posteriors.Length, "it has samples of a model that it does not list");
            posteriors[model] = ReadPosterior(entry, setup.Set.Models[model]);
        }

        var run = new Run(
            setup,
            Run.Pair(setup, posteriors),
            root.GetProperty("likelihood_calls").GetInt64(),
            root.GetProperty("converged").GetBoolean(),
            root.GetProperty("run_warnings").Strings());
        Selection selection = ReadSelection(root.GetProperty("selection"), setup.Set);
        IEnumerable<Model> missing = setup.Set.Models.Where((_, m) => posteriors[m] is null);
        Require(!missing.Any(model => double.IsFinite(selection.LogWeight(model))), "it lacks the samples of a model");
        return new FitResult(run, selection);
    }

    private static void WriteSelection(Utf8JsonWriter json, Selection selection)
    {
        json.WriteStartObject("selection");
        foreach (ModelPart part in Choice.Parts)
        {
            json.WriteStartObject(Choice.Word(part) + "_weights");
            Array.ForEach(selection[part], choice => json.WriteNumber(choice.Name, choice.Weight));
            json.WriteEndObject();
        }

        json.WriteStartObject("priors");
        foreach ((string name, Priors.Distribution prior) in selection.Priors)
        {
            json.WriteString(name, prior.ToString());
        }

        json.WriteEndObject();
        json.WriteEndObject();
    }

    private static Selection ReadSelection(JsonElement stored, ModelSet set)
    {
        Selection selection = Selection.Whole(set)
            .Narrow(set.Parameters, stored.GetProperty("priors").Entries(prior => (Prior)prior.Text()));
        foreach (ModelPart part in Choice.Parts)
        {
            Dictionary<string, double> weights =
                stored.GetProperty(Choice.Word(part) + "_weights").Entries(w => w.GetDouble());
            selection = selection.Keep(part, [.. weights.Keys]).Weigh(part, weights);
        }

        return selection;
    }

    private static void Require(bool condition, string fault)
    {
        if (!condition)
        {
            throw new InvalidDataException(fault);
        }
    }
}
