using System.Text.Json.Nodes;
using NestGp.Tests.Results;
using Python.Runtime;

namespace NestGp.Python.Tests;

public class BridgeTests
{
    [PythonFact("nestgp")]
    public void The_managed_and_the_native_library_give_the_same_result_for_one_seed()
    {
        PythonFactAttribute.Start();
        (double[] z, double[] h, double[] sigma) = Hubble.Columns("bao");
        FitResult managed = Inference.Fit(z, h, sigma, new() { Kernels = ["M32", "SE", "Cos", "L"], Seed = 11 });
        using (Py.GIL())
        {
            using PyModule scope = Py.CreateScope();
            scope.Set("z", z.ToNumpy()).Set("h", h.ToNumpy()).Set("sigma", sigma.ToNumpy()).Exec("""
                import nestgp
                native = nestgp.fit(z, h, sigma, kernels=["M32", "SE", "Cos", "L"], seed=11)
                h0 = native.predict(0)
                """);

            // The two may differ in vector width and in fused operations, and so by rounding.
            Assert.Equal(managed.LikelihoodCalls, scope.Eval<long>("native.likelihood_calls"));
            Assert.All(managed.Models, (model, m) => Assert.Equal(
                model.LogEvidence.Value, scope.Eval<double>($"native.models[{m}].log_evidence.value"), 1e-7));
            Assert.Equal(managed.Predict([0]).Mean[0], scope.Eval<double>("float(h0.mean[0])"), 1e-5);
            Assert.Equal(managed.Predict([0]).Std[0], scope.Eval<double>("float(h0.std[0])"), 1e-5);
        }
    }

    [PythonFact("nestgp")]
    public void A_result_arrives_in_the_Python_package_with_its_numbers()
    {
        PythonFactAttribute.Start();
        FitResult result = Hubble.Six.Given(kernels: ["M32", "L"]);
        using (Py.GIL())
        {
            dynamic there = result.ToPythonResult();
            Assert.Equal(result.KernelProbabilities["L"].Value, (double)there.kernel_probabilities["L"].value, 1e-12);
            string json = ((dynamic)Py.Import("json")).dumps(there.to_dict());
            Assert.Equal(
                result.Options.Kernels![0].ToString(), (string?)JsonNode.Parse(json)!["kernels"]![0]!["model"]);
            Assert.Equal(result.Predict([0]).Mean[0], (double)there.predict(0).mean.item(), 1e-6);
        }
    }

    [PythonFact("anesthetic")]
    public void Anesthetic_finds_the_evidence_of_quadrature_in_the_chain()
    {
        PythonFactAttribute.Start();
        using (Py.GIL())
        {
            dynamic chain = Hubble.Six.ToAnesthetic();
            Estimate own = Hubble.Six.ChainLogEvidence!.Value;
            Assert.Equal(-70.983, (double)chain.logZ().item(), 4 * own.Error);
            Assert.Equal(own.Value, (double)chain.logZ().item(), 1e-9);
            Assert.StartsWith("$", (string)chain.get_label("M32_length"), StringComparison.Ordinal);
        }
    }

    [PythonFact]
    public async Task Arrays_keep_their_rows_on_any_thread()
    {
        PythonFactAttribute.Start();
        double[] values = [1, 2, 3, 4, 5, double.NegativeInfinity];
        string Text(int? columns)
        {
            using (Py.GIL())
            {
                return values.ToNumpy(columns).InvokeMethod("tolist").Repr()!;
            }
        }

        Assert.Equal("[1.0, 2.0, 3.0, 4.0, 5.0, -inf]", Text(null));
        Assert.Equal("[[1.0, 2.0, 3.0], [4.0, 5.0, -inf]]", await Task.Run(() => Text(3)));
        Assert.Throws<InputException>(() => values.ToNumpy(4));
    }

    [Fact]
    public void A_Python_that_is_not_there_is_named() => Assert.Contains(
        "no-such-python",
        Assert.Throws<InputException>(() => Interpreter.Find("no-such-python")).Message,
        StringComparison.Ordinal);
}
