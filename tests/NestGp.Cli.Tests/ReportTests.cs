using System.Net;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace NestGp.Cli.Tests;

public class ReportTests : Workspace
{
    private const string Hostile = "</svg><script>document.title='run'</script><b>_{1} & ü";

    [Needs("chromium", "chromium-browser", "google-chrome")]
    public void A_browser_finds_every_figure_and_keeps_names_as_text()
    {
        Write("named.tsv", $"z\t{Hostile}\terror\n0\t1\t0.3\n1\t2\t0.3\n2\t2.5\t0.3\n3\t2\t0.3\n");
        Run("fit ~named.tsv --y 2 --kernel M32 --kernel SE --seed 1 --report ~page.html").Succeeded();
        Outcome browser = Finish(Start(
            NeedsAttribute.Find("chromium", "chromium-browser", "google-chrome")!,
            [
                "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                "--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND",
                $"--user-data-dir={PathOf("profile")}", "--enable-logging=stderr", "--dump-dom",
                .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
                new Uri(PathOf("page.html")).AbsoluteUri,
            ])).Succeeded();

        // The data, the kernels, the noises, the prediction by kernel and the corner plot.
        Assert.Equal(5, Regex.Count(browser.Output, @"</svg>\s*<figcaption>"));
        Assert.Contains($"<h1>{Hostile.Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;")} against z</h1>",
            browser.Output);
        Assert.DoesNotMatch("<script|<b>", browser.Output);
        Assert.DoesNotContain("CONSOLE", browser.Error);
    }

    [Fact]
    public void The_page_shows_the_warnings_and_a_command_that_repeats_the_fit()
    {
        Write("gap.csv", "x,y,err\n0,1,1\n1,,1\n2,3,1\n3,5,1\n");
        Outcome first = Run("fit ~gap.csv --kernel M32 --noise errors --precision 0.04 --json --report ~out/page.html");
        string page = File.ReadAllText(PathOf("out/page.html"));
        Assert.Contains("<li>dropped 1 row", page);
        Assert.DoesNotMatch("src=|href=|NaN|left out", page);
        string command = WebUtility.HtmlDecode(Regex.Match(page, "<pre>nestgp fit FILE([^<]*)").Groups[1].Value);
        Assert.Equal(Number(first.Json, "log_evidence", "value"),
            Number(Run($"fit ~gap.csv {command.Replace("\\\n", "")} --json").Json, "log_evidence", "value"));
    }

    [Fact]
    public void Exact_velocities_fold_onto_their_orbit_whatever_their_instrument()
    {
        Write("rv.txt", "t rv err tel\n" + string.Concat(Enumerable.Range(0, 30).Select(i =>
            $"{2457000 + 1.7 * i} {100 * (i % 2) - 10 * Math.Sin(2 * Math.PI * 1.7 * i / 4.3)} 0.1 {"AB"[i % 2]}\n")));
        Run("fit ~rv.txt --group tel --kernel none --noise errors --seed 1 --report ~page.html " +
            "--mean 'constant + keplerian(4.3, 2457000, 10, 0, 0)'").Succeeded();

        XElement fold = Figures().Single(figure => figure.Value.Contains("folded at a period of 4.3"));
        XElement line = fold.Descendants()
            .Last(e => e.Name.LocalName == "polyline" && e.Attribute("points")!.Value.Length > 1000);
        double[][] curve =
            [.. line.Attribute("points")!.Value.Split(' ').Select(pair => pair.Split(',').Select(Number).ToArray())];

        // In the curve's panel, one instrument has circles and the other squares.
        static double Centre(XElement marker, string start, string size) =>
            (double?)marker.Attribute($"c{start}")
            ?? (double)marker.Attribute(start)! + ((double)marker.Attribute(size)! / 2);
        var dots = line.Parent!.Elements().Where(e => e.Name.LocalName is "ellipse" or "rect")
            .Select(e => (X: Centre(e, "x", "width"), Y: Centre(e, "y", "height"))).ToList();
        Assert.Equal(30, dots.Count);
        Assert.All(dots, dot => Assert.InRange(curve.Min(p => double.Hypot(p[0] - dot.X, p[1] - dot.Y)), 0, 3));
    }

    [Theory]
    [InlineData("0 1 1\n", "")]
    [InlineData("5 1 1\n5 1 1\n", "")]
    [InlineData("1e13 1e-15 1e-16\n1.00000000001e13 2e-15 1e-16\n", "")]
    [InlineData("a b y err\n0 0 1 1\n0 1 2 1\n1 0 3 1\n", "--x a --x b")]
    public void Odd_data_still_have_their_figure(string data, string options)
    {
        Run($"fit - {options} --kernel SE(1,1) --mean zero --noise errors --report ~page.html", data).Succeeded();
        Assert.Contains(Assert.Single(Figures()).Descendants(), element => element.Name.LocalName == "ellipse");
    }

    [Fact]
    public void The_library_writes_the_page_too()
    {
        Inference.Fit([0, 1, 2], [1, 2, 3], [1], new FitOptions { Kernels = ["none"], Noises = ["errors"], Seed = 1 })
            .Report(PathOf("page.html"));
        Assert.Equal(2, Figures().Count);
    }

    private List<XElement> Figures() =>
    [
        .. Regex.Matches(File.ReadAllText(PathOf("page.html")), "<figure>.*?</figure>", RegexOptions.Singleline)
            .Select(match => XElement.Parse(match.Value)),
    ];
}
