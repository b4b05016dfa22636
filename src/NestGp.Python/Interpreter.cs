using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json;

namespace NestGp.Python;

/// <summary>Where an installed Python keeps what embedding it needs, as that Python itself tells.</summary>
/// <param name="Executable">Its program, from which it finds its virtual environment.</param>
/// <param name="Library">Its shared library.</param>
/// <param name="Home">The folder of its standard library's installation.</param>
/// <param name="Paths">Its sys.path.</param>
internal sealed record Interpreter(string Executable, string Library, string Home, string[] Paths)
{
    private const string Question = """
        import json, os, sys, sysconfig
        value = lambda name: sysconfig.get_config_var(name) or ""
        folders = [value("LIBDIR"), os.path.join(value("LIBDIR"), value("MULTIARCH")),
                   value("PYTHONFRAMEWORKPREFIX"), sys.base_prefix, os.path.join(sys.base_prefix, "lib")]
        names = [value("INSTSONAME"), "python%d%d.dll" % sys.version_info[:2],
                 *("libpython%d.%d.%s" % (*sys.version_info[:2], end) for end in ("so.1.0", "so", "dylib"))]
        found = [os.path.join(folder, name) for name in names for folder in folders if folder]
        found = [path for path in found if os.path.isfile(path) and not path.endswith(".a")]
        print(json.dumps([sys.executable, (found + [""])[0], sys.base_prefix, *filter(None, sys.path)]))
        """;

    /// <exception cref="InputException">It does not run, or has no shared library.</exception>
    public static Interpreter Find(string executable)
    {
        string[] answer = JsonSerializer.Deserialize<string[]>(Run(executable, Question).Trim().Split('\n')[^1])!;
        return answer[1].Length > 0
            ? new Interpreter(answer[0], answer[1], answer[2], answer[3..])
            : throw new InputException($"{executable} has no shared library, so it cannot be embedded. Install its "
                + "libpython, or name another Python.");
    }

    /// <summary>Runs code in a process of its own, and returns what it printed.</summary>
    public static string Run(string executable, string code)
    {
        try
        {
            using Process process = Process.Start(
                new ProcessStartInfo(executable, ["-c", code]) { RedirectStandardOutput = true })!;
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0 && output.Length > 0
                ? output
                : throw new InputException($"{executable} is not a working Python: it ended with {process.ExitCode}.");
        }
        catch (Win32Exception failure)
        {
            throw new InputException($"Cannot run the Python '{executable}'. Give the path of one.", failure);
        }
    }
}
