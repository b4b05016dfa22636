namespace NestGp.Native;

/// <summary>A nestgp_function with its context.</summary>
internal sealed unsafe class Callback(nint function, nint context)
{
    public void Invoke(ReadOnlySpan<double> parameters, ReadOnlySpan<double> x, Span<double> values)
    {
        var call = (delegate* unmanaged<nint, double*, nuint, double*, nuint, double*, nuint, int>)function;
        fixed (double* p = parameters, at = x, v = values)
        {
            int code = call(context, p, (nuint)parameters.Length, at, (nuint)x.Length, v, (nuint)values.Length);
            if (code != 0)
            {
                throw new CallbackException(code);
            }
        }
    }
}

/// <summary>A caller's function reported a failure.</summary>
internal sealed class CallbackException(int code) : Exception($"A callback returned {code}.");
