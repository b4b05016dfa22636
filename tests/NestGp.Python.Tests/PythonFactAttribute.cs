using Python.Runtime;

[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace NestGp.Python.Tests;

/// <summary>
/// A test that needs Python modules, and is skipped without them. The Python is the one that NESTGP_PYTHON names, or
/// else the one that test.sh set up. The module nestgp is the checkout's, and needs its native library built.
/// </summary>
public sealed class PythonFactAttribute : FactAttribute
{
    private const string Probe =
        "from importlib.util import find_spec; print(*filter(find_spec, ['numpy', 'matplotlib', 'anesthetic']))";

    private static readonly string Executable =
        Environment.GetEnvironmentVariable("NESTGP_PYTHON") ?? Repository.File(".venv/bin/python");

    private static readonly Lazy<string[]> Modules =
        new(() => File.Exists(Executable) ? Interpreter.Run(Executable, Probe).Split() : []);

    private static bool HasNativeLibrary =>
        Directory.Exists(
            Environment.GetEnvironmentVariable("NESTGP_NATIVE_DIR") ?? Repository.File("python/nestgp/lib"));

    public PythonFactAttribute(params string[] modules)
    {
        string? missing = modules.Prepend("numpy")
            .FirstOrDefault(module => !(module == "nestgp" ? HasNativeLibrary : Modules.Value.Contains(module)));
        Skip = missing is null ? null : $"{Executable} lacks {missing}.";
    }

    public static void Start()
    {
        PythonBridge.Start(Executable);
        using (Py.GIL())
        {
            dynamic sys = Py.Import("sys"), os = Py.Import("os");
            sys.path.insert(0, Repository.File("python"));
            os.environ["MPLBACKEND"] = new PyString("Agg");
        }
    }
}
