using System.Runtime.InteropServices;
using Python.Runtime;

namespace NestGp.Python;

/// <summary>
/// Hands results to Python in the same process, through pythonnet. Call <see cref="Start"/> first, and use what the
/// other methods return inside <c>using (Py.GIL())</c>.
/// </summary>
public static class PythonBridge
{
    private static readonly Lock Gate = new();

    /// <summary>
    /// Starts Python for the rest of the process, with the packages that the given program sees. It does nothing if
    /// Python is running already, since numpy cannot be loaded twice.
    /// </summary>
    /// <param name="executable">A Python, such as a virtual environment's; by default the one on the PATH.</param>
    /// <exception cref="InputException">That Python does not run, or has no shared library.</exception>
    public static void Start(string? executable = null)
    {
        lock (Gate)
        {
            if (PythonEngine.IsInitialized)
            {
                return;
            }

            var python = Interpreter.Find(executable ?? (OperatingSystem.IsWindows() ? "python" : "python3"));
            Runtime.PythonDLL = python.Library;
            PythonEngine.ProgramName = python.Executable;
            PythonEngine.PythonHome = python.Home;

            // At exit pythonnet saves its state for a restart, by default with a serialiser that .NET has removed.
            RuntimeData.FormatterType = typeof(NoopFormatter);
            PythonEngine.Initialize();
            Py.Import("sys").SetAttr("path", List(python.Paths));

            // Any thread may now take the lock, and none holds it while .NET computes.
            PythonEngine.BeginAllowThreads();
        }
    }

    /// <summary>A result's chain as an <c>anesthetic.NestedSamples</c>. It needs anesthetic alone.</summary>
    /// <param name="result">The result.</param>
    /// <param name="model">An index into the result's models, for that model's own chain.</param>
    /// <exception cref="PythonException">anesthetic is not installed.</exception>
    public static PyObject ToAnesthetic(this FitResult result, int? model = null)
    {
        ArgumentNullException.ThrowIfNull(result);
        SampleTable chain = result.Chain(model);
        using (Enter())
        {
            using var labels = new PyDict();
            foreach ((string name, string label) in chain.Names.Zip(chain.Labels))
            {
                labels[name] = new PyString($"${label}$");
            }

            using var keywords = new PyDict
            {
                ["data"] = chain.Values.ToNumpy(chain.Names.Count),
                ["columns"] = List(chain.Names),
                ["labels"] = labels,
                ["logL"] = chain.LogLikelihoods.ToNumpy(),
                ["logL_birth"] = chain.BirthContours!.ToNumpy(),
            };
            return Py.Import("anesthetic").InvokeMethod("NestedSamples", Array.Empty<PyObject>(), keywords);
        }
    }

    /// <summary>
    /// The same result as a <c>nestgp.Result</c>, with its plots. It needs the Python package nestgp. Kernels and
    /// means of your own stay behind, so a result that uses them has its numbers there but cannot predict.
    /// </summary>
    /// <exception cref="PythonException">nestgp is not installed.</exception>
    public static PyObject ToPythonResult(this FitResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        string state = Convert.ToBase64String(result.ToBytes());
        using (Enter())
        {
            // This is how that package unpickles a result.
            using PyObject bytes = Py.Import("base64").InvokeMethod("b64decode", new PyString(state));
            return Py.Import("nestgp._result").InvokeMethod("_from_bytes", bytes, PyObject.None, new PyList());
        }
    }

    /// <summary>A copy of the values as a numpy array, for matplotlib.</summary>
    /// <param name="values">The values.</param>
    /// <param name="columns">If given, the values are rows of this length, and the array has two dimensions.</param>
    /// <exception cref="InputException">The values are not whole rows.</exception>
    public static PyObject ToNumpy(this double[] values, int? columns = null)
    {
        ArgumentNullException.ThrowIfNull(values);
        if (columns < 1 || values.Length % columns > 0)
        {
            throw new InputException($"{values.Length} values are not whole rows of {columns} columns.");
        }

        using (Enter())
        {
            int[] shape = columns is { } width ? [values.Length / width, width] : [values.Length];
            PyObject array = Py.Import("numpy").InvokeMethod("empty", new PyList([.. shape.Select(n => new PyInt(n))]));
            using PyObject view = array.GetAttr("ctypes"), address = view.GetAttr("data");
            Marshal.Copy(values, 0, checked((nint)address.As<long>()), values.Length);
            return array;
        }
    }

    private static PyList List(IEnumerable<string> items) => new([.. items.Select(item => new PyString(item))]);

    private static Py.GILState Enter() => PythonEngine.IsInitialized
        ? Py.GIL()
        : throw new InvalidOperationException("Python is not running: call PythonBridge.Start first.");
}
