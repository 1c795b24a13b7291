using System.Net;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using AssetPricing.Plugins.Showing;
using AssetPricing.Report;
using Microsoft.Extensions.Logging.Abstractions;

namespace AssetPricing.Host.Tests;

using Json = Pipeline.Basics.Json;

public sealed class ReportTests : Sandbox
{
    private const string Markup = "<script>alert(1)</script><img src=x>";

    [LinuxFact]
    public void Hostile_names_stay_text_and_steer_no_path()
    {
        const string Ticker = "=T<img>";
        const string Column = "<img src=x>";
        const string FileName = "=<img src=x>&'.csv";
        string[] names = [Markup, "=1+1", "../../escape", "/absolute", "a\e[31m\0\n\"b,", "]]>_{x}^{", "A", "a"];
        var rows = Prices()
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Skip(1)
            .SelectMany(row => new[] { $"{row},{Ticker}\n", $"{row},B\n" });
        Write(FileName, $"Date,{Column},Volume,Ticker\n{string.Concat(rows)}");
        var experiment = new JsonObject
        {
            ["market"] = new JsonObject
            {
                ["file"] = FileName,
                ["shares"] = 1e8,
                ["ticker"] = Ticker,
                ["priceColumn"] = Column,
            },
            ["title"] = "</title>" + Markup,
            ["costs"] = Json.List(
                names.Select(name => new JsonObject
                {
                    ["name"] = name,
                    ["type"] = "power",
                    ["exponent"] = 2,
                })
            ),
            ["stages"] = new JsonArray(
                new JsonObject { ["name"] = "@../../stage", ["type"] = "long-run" },
                new JsonObject
                {
                    ["name"] = "\"><img src=x>",
                    ["type"] = "finite-horizon",
                    ["horizon"] = 5,
                }
            ),
        };
        Write("<img>.json", experiment.ToJsonString());
        var outcome = Run("run", "<img>.json", "--out", "a/b/run").Exits(0);
        Run(
                "sweep",
                "<img>.json",
                "--out",
                "a/b/sweep",
                "--vary",
                "title=-1+1,<img>",
                "--vary",
                "market.shares=1e8,2e8"
            )
            .Exits(0);

        Assert.DoesNotMatch("[\0\e]", outcome.Output + outcome.Error);
        Assert.Equal(
            names,
            Json.Objects(JsonNode.Parse(Read("a/b/run/results.json"))!["cases"]).Select(@case => @case.Text("name"))
        );
        Assert.Contains(WebUtility.HtmlEncode(Markup), Read("a/b/run/report.html"));
        Assert.Equal(names.Length, Find("a/b/run", "*_policy.csv").Length);
        var written = Find(".", "*")
            .Select(file => Path.GetRelativePath(Root, file))
            .Except([FileName, "<img>.json"])
            .Where(file => !file.EndsWith(FileName));
        Assert.All(written, file => Assert.Matches(@"^a/b/(run|sweep)/(\w+/)*[a-z0-9._-]+$", file));
        Assert.All(Find("a", "*.html"), file => Assert.DoesNotMatch("<script|<img|[\0\e]", File.ReadAllText(file)));
        Assert.All(Find("a", "*.svg"), file =>
            Assert.DoesNotContain(XDocument.Load(file).Descendants(), node => node.Name.LocalName is "script" or "img")
        );
        Assert.All(Find("a", "*.csv").Where(file => !file.EndsWith(FileName)), file =>
            Assert.DoesNotMatch("(?m)(^|,)\"?([=+@]|-1\\+)", File.ReadAllText(file))
        );
    }

    [Fact]
    public void Many_paths_leave_the_report_under_ten_megabytes()
    {
        Solve(
            Compose(
                PaperMarket,
                stages: """
                { "type": "simulate", "days": 250, "paths": 5000 },
                { "type": "simulate", "name": "long", "days": 50000 },
                { "type": "finite-horizon", "horizon": 20, "paths": 300 }
                """
            )
        );
        Assert.InRange(new FileInfo(Inside("out/report.html")).Length, 10_000, 10_000_000);
    }

    [Fact]
    public void Figures_beyond_the_pages_size_are_kept_as_files()
    {
        var random = new Random(1);
        var curves = Enumerable
            .Range(0, 24)
            .Select(i => new Curve($"{i}", i, Enumerable.Range(0, 800).Select(x => ((double)x, random.NextDouble()))))
            .ToList();
        var figures = Enumerable
            .Range(0, 12)
            .Select(i => new Figure($"f{i}", "Title", "", new("x", "x"), new("y", "y"), curves));
        var files = new Page("", "", NullLogger.Instance).Figures(figures).Finish();

        Assert.InRange(files[Page.FileName].Length, 1, 10_000_000);
        Assert.Contains("It is figures/f11.svg.", System.Text.Encoding.UTF8.GetString(files[Page.FileName]));
        Assert.Equal(12, files.Keys.Count(name => name.EndsWith(".svg")));
    }

    [Fact]
    public void A_list_that_is_cut_short_says_how_much_is_missing()
    {
        var page = new Page("", "", NullLogger.Instance)
            .List(Enumerable.Range(1, 500).Select(number => $"failure {number}"))
            .Finish()[Page.FileName];
        Assert.Contains("<li>failure 200</li><li>And 300 more.</li></ul>", System.Text.Encoding.UTF8.GetString(page));
    }

    [Fact]
    public void Report_redraws_the_same_page_without_the_price_file()
    {
        SolveEveryStage();
        var page = Read("out/report.html");
        Array.ForEach(["prices.csv", "out/report.html"], name => File.Delete(Inside(name)));
        Directory.Delete(Inside("out/figures"), recursive: true);
        Run("report", "out").Exits(0);

        Assert.Equal(page, Read("out/report.html"));
        string[] figures =
        [
            "returns",
            "densities",
            "turnover",
            "autocorrelation",
            "deep-rates-quadratic",
            "deep-price-adjustment-quadratic",
            "deep-volatility-adjustment-quadratic",
            "deep-training",
            "costs",
            "tax-revenue",
            "tax-net-welfare",
            "uncertainty-costs",
            "uncertainty-elasticities",
            "uncertainty-ratios",
        ];
        Assert.All(figures, name =>
            Assert.True(
                page.Contains($"<figure id=\"{name}\"")
                    && Has($"out/figures/{name}.svg")
                    && Has($"out/figures/{name}.csv"),
                name
            )
        );
        Assert.Equal(
            [
                "Findings",
                "Data warnings",
                "What the model cannot do",
                "The tax",
                "Equilibrium over 5 days (deep)",
                "Long run",
                "Simulation of 300 days",
                "Uncertainty",
                "Parameters",
                "How to repeat this run",
            ],
            Regex
                .Matches(page, "<a href=\"#(Part[0-9]+)\">(.*?)</a>(?=(?s:.*)<h2 id=\"\\1\">\\2<)")
                .Select(match => match.Groups[2].Value)
        );
        Assert.Matches("(?s)>The tax</h2>((?!<h2).)*<table((?!<h2).)*<figure id=\"tax-revenue\"", page);
    }

    [FactWith(Browser.Variable)]
    public void A_browser_draws_every_figure_of_a_run_with_no_errors_and_no_requests()
    {
        SolveEveryStage();
        Browser.Check(this, "out");
    }

    [FactWith(Browser.Variable)]
    public void A_browser_draws_every_figure_of_a_sweep_with_no_errors_and_no_requests()
    {
        Write("e.json", Compose(PaperMarket, $"{Quadratic}, {Power}", $"{LongRunOnly}, {Month}"));
        Run(
                "sweep",
                "e.json",
                "--out",
                "out",
                "--vary",
                "stages.1.horizon=5,20",
                "--vary",
                "calibration.riskAversionRatio=2,3"
            )
            .Exits(0);
        Browser.Check(this, "out");
    }

    private void SolveEveryStage()
    {
        Write("prices.csv", Prices());
        Solve(
            Compose(
                FileMarket(),
                $"{Quadratic}, {Power}",
                $$"""
                {{LongRunOnly}}, { "type": "simulate", "days": 300 },
                { "type": "tax", "rates": [0.001], "tolerance": 0.01 },
                { "type": "finite-horizon", "name": "deep", "horizon": 5, "solver": "deep", "steps": 4,
                  "iterations": 300, "costs": ["quadratic"] },
                { "type": "uncertainty", "resamples": 20, "costs": ["quadratic"] }
                """
            )
        );
    }
}
