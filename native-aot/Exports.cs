using System.Runtime.InteropServices;
using System.Text;
using static NestGp.Native.Boundary;

namespace NestGp.Native;

/// <summary>The functions of nestgp.h, where each is documented.</summary>
internal static class Exports
{
    [UnmanagedCallersOnly(EntryPoint = "nestgp_abi_version")]
    public static int AbiVersion() => 1;

    [UnmanagedCallersOnly(EntryPoint = "nestgp_last_error")]
    public static nuint GetLastError(nint text, nuint capacity)
    {
        byte[] message = Encoding.UTF8.GetBytes(LastError);
        if (text != 0 && capacity > 0)
        {
            Span<byte> room = Span<byte>(text, Math.Min(capacity, (nuint)message.Length + 1), "text");
            message.AsSpan(0, room.Length - 1).CopyTo(room);
            room[^1] = 0;
        }

        return (nuint)message.Length;
    }

    [UnmanagedCallersOnly(EntryPoint = "nestgp_free")]
    public static void Free(nint handle) => Handles.Free(handle);

    [UnmanagedCallersOnly(EntryPoint = "nestgp_dataset_new")]
    public static Status NewDataset(
        nint x, nuint xCount, nint y, nuint yCount, nint yerr, nuint yerrCount, nint dataset) =>
        Guard((x, xCount, y, yCount, yerr, yerrCount, dataset), static a =>
            Output<nint>(a.dataset, "dataset") = Handles.Add(new Dataset(
                Doubles(a.x, a.xCount, "x"), Doubles(a.y, a.yCount, "y"), Doubles(a.yerr, a.yerrCount, "yerr"))));

    [UnmanagedCallersOnly(EntryPoint = "nestgp_fit")]
    public static Status Fit(nint dataset, nint options, nint monitor, nint result) =>
        Guard((dataset, options, monitor, result), static a =>
            Output<nint>(a.result, "result") = Handles.Add(FitOperations.Fit(
                Handles.Get<Dataset>(a.dataset, "dataset"), new Request(a.options, monitor: a.monitor))));

    [UnmanagedCallersOnly(EntryPoint = "nestgp_result_log_evidence")]
    public static Status LogEvidence(nint result, nint value, nint error) =>
        Guard((result, value, error), static a =>
            (Output<double>(a.value, "value"), Output<double>(a.error, "error")) =
                Handles.Get<FitResult>(a.result, "result").LogEvidence);

    [UnmanagedCallersOnly(EntryPoint = "nestgp_result_predict")]
    public static Status Predict(nint result, nint x, nuint xCount, nint mean, nint std, nuint count) =>
        Guard((result, x, xCount, mean, std, count), static a =>
        {
            Prediction prediction = Handles.Get<FitResult>(a.result, "result").Predict(Doubles(a.x, a.xCount, "x"));
            Copy(prediction.Mean, Doubles(a.mean, a.count, "mean"), "mean");
            Copy(prediction.Std, Doubles(a.std, a.count, "std"), "std");
        });

    [UnmanagedCallersOnly(EntryPoint = "nestgp_gp_new")]
    public static Status NewProcess(nint dataset, nint options, nint gp) =>
        Guard((dataset, options, gp), static a =>
            Output<nint>(a.gp, "gp") = Handles.Add(
                ProcessOperations.Create(Handles.Get<Dataset>(a.dataset, "dataset"), new Request(a.options))));

    [UnmanagedCallersOnly(EntryPoint = "nestgp_gp_log_likelihood")]
    public static Status LogLikelihood(nint gp, nint theta, nuint thetaCount, nint logLikelihoods, nuint count) =>
        Guard((gp, theta, thetaCount, logLikelihoods, count), static a =>
            Handles.Get<GaussianProcess>(a.gp, "gp").LogLikelihood(
                Doubles(a.theta, a.thetaCount, "theta"), Doubles(a.logLikelihoods, a.count, "log_likelihoods")));

    [UnmanagedCallersOnly(EntryPoint = "nestgp_gp_prior_transform")]
    public static Status PriorTransform(nint gp, nint cube, nint theta, nuint count) =>
        Guard((gp, cube, theta, count), static a =>
            Handles.Get<GaussianProcess>(a.gp, "gp").PriorTransform(
                Doubles(a.cube, a.count, "cube"), Doubles(a.theta, a.count, "theta")));

    [UnmanagedCallersOnly(EntryPoint = "nestgp_gp_mean_function")]
    public static Status MeanFunction(
        nint gp, nint theta, nuint thetaCount, nint x, nuint xCount, nint values, nuint count) =>
        Guard((gp, theta, thetaCount, x, xCount, values, count), static a =>
            Handles.Get<GaussianProcess>(a.gp, "gp").MeanFunctions(
                Doubles(a.theta, a.thetaCount, "theta"),
                Doubles(a.x, a.xCount, "x"),
                Doubles(a.values, a.count, "values")));

    [UnmanagedCallersOnly(EntryPoint = "nestgp_call")]
    public static Status Call(
        nint subject, nint operation, nint options, nint arrays, nuint arrayCount, nint monitor, nint answer) =>
        Guard((subject, operation, options, arrays, arrayCount, monitor, answer), static a =>
            Output<nint>(a.answer, "answer") = Handles.Add(Operations.Run(
                Handles.GetOrNull<object>(a.subject, "subject"),
                Text(a.operation, "operation"),
                new Request(a.options, a.arrays, a.arrayCount, a.monitor))));

    [UnmanagedCallersOnly(EntryPoint = "nestgp_answer_text")]
    public static Status AnswerText(nint answer, nint text, nuint capacity, nint length) =>
        Guard((answer, text, capacity, length), static a =>
        {
            byte[] bytes = Handles.Get<Answer>(a.answer, "answer").Text;
            Output<nuint>(a.length, "length") = (nuint)bytes.Length - 1;
            if (a.text != 0)
            {
                Copy(bytes, Span<byte>(a.text, a.capacity, "text"), "text");
            }
        });

    [UnmanagedCallersOnly(EntryPoint = "nestgp_answer_array")]
    public static Status AnswerArray(nint answer, nint name, nint values, nuint capacity, nint count) =>
        Guard((answer, name, values, capacity, count), static a =>
        {
            double[] array = Handles.Get<Answer>(a.answer, "answer")[Text(a.name, "name")];
            Output<nuint>(a.count, "count") = (nuint)array.Length;
            if (a.values != 0)
            {
                Copy(array, Doubles(a.values, a.capacity, "values"), "values");
            }
        });

    [UnmanagedCallersOnly(EntryPoint = "nestgp_answer_object")]
    public static Status AnswerObject(nint answer, nint handle) =>
        Guard((answer, handle), static a =>
            Output<nint>(a.handle, "handle") = Handles.Add(Handles.Get<Answer>(a.answer, "answer").Made
                ?? throw new InputException("The answer holds no object.")));

    [UnmanagedCallersOnly(EntryPoint = "nestgp_monitor_new")]
    public static Status NewMonitor(nint monitor) =>
        Guard(monitor, static monitor => Output<nint>(monitor, "monitor") = Handles.Add(new RunMonitor()));

    [UnmanagedCallersOnly(EntryPoint = "nestgp_monitor_progress")]
    public static Status Progress(nint monitor, nint fraction, nint calls) =>
        Guard((monitor, fraction, calls), static a =>
            (Output<double>(a.fraction, "fraction"), Output<long>(a.calls, "likelihood_calls")) =
                Handles.Get<RunMonitor>(a.monitor, "monitor").Latest);

    [UnmanagedCallersOnly(EntryPoint = "nestgp_monitor_cancel")]
    public static Status Cancel(nint monitor) =>
        Guard(monitor, static monitor => Handles.Get<RunMonitor>(monitor, "monitor").Cancel());

    [UnmanagedCallersOnly(EntryPoint = "nestgp_callback_new")]
    public static Status NewCallback(nint function, nint context, nint callback) =>
        Guard((function, context, callback), static a =>
            Output<nint>(a.callback, "callback") = Handles.Add(
                a.function != 0 ? new Callback(a.function, a.context) : throw new InputException("function is NULL.")));
}
