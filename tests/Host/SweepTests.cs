using AssetPricing.Pipeline.Runs;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Host.Tests;

public sealed class SweepTests : Sandbox
{
    [Fact]
    public void Values_and_seed_ranges_give_a_row_for_each_run_and_cost()
    {
        Write("e.json", Compose(PaperMarket, $"{Quadratic}, {Power}", """{ "type": "simulate", "days": 20 }"""));
        Run("sweep", "e.json", "--vary", "market.volatility=1.5,2", "--vary", "seed=1..3").Exits(0);
        var rows = Summary("runs/e-sweep");

        Assert.Equal(
            from volatility in new[] { "1.5", "2" }
            from seed in Enumerable.Range(1, 3)
            from cost in new[] { "quadratic", "power" }
            select $"{volatility} {seed} {cost} ok",
            rows.Select(row => $"{row["market.volatility"]} {row["seed"]} {row["cost"]} {row["status"]}")
        );
        var alone = Run("run", "e.json", "--json", "--set", "market.volatility=2", "--set", "seed=3").Exits(0);
        Assert.Equal(alone.Output, Read($"runs/e-sweep/runs/{rows[^1]["run"]}/results.json"));
        Assert.Equal(
            alone.Document.Stage(1, "simulate").Number("turnover"),
            double.Parse(rows[^1]["simulate.turnover"])
        );

        var page = Read("runs/e-sweep/report.html");
        File.Delete(Inside("runs/e-sweep/report.html"));
        Run("report", "runs/e-sweep").Exits(0);
        Assert.Equal(page, Read("runs/e-sweep/report.html"));
        Run("run", "e.json", "--out", "runs/e-sweep").Refuses("holds a sweep");
        Run("sweep", "runs/e-sweep").Refuses("no price files", "repeat the command");
    }

    [Fact]
    public void In_a_folder_of_stocks_a_failing_one_does_not_stop_the_rest_and_a_rerun_does_only_what_changed()
    {
        Write("stocks/A.csv", Prices(1, drift: -0.05));
        Write("stocks/B.csv", Prices(2));
        Write("stocks/C.csv", "not prices");
        Write("stocks/D.csv", Prices(4));
        string[] sweep =
        [
            "sweep",
            "stocks",
            "--shares",
            "1e8",
            "--out",
            "out",
            "--set",
            $"stages=[{LongRunOnly}]",
            "--set",
            """costs=[{"type":"power","exponent":2}]""",
        ];
        Assert.Contains("Failed: market.file=A.csv", Run(sweep).Exits(3).Error);
        Assert.Equal(
            ["A.csv power-2 failed", "B.csv power-2 ok", "C.csv power-2 failed", "D.csv power-2 ok"],
            Summary("out").Select(row => $"{row["market.file"]} {row["cost"]} {row["status"]}")
        );
        Assert.DoesNotContain(Root, Read("out/summary.csv"));
        var status = Run("sweep", "out", "--status", "--json").Exits(0).Document;
        Assert.Equal((2, 2, 0), (status.Number("done"), status.Number("failed"), status.Number("pending")));

        var untouched = $"out/runs/{Summary("out")[1]["run"]}/run.json";
        var record = Read(untouched);
        Write("stocks/A.csv", Prices(1));
        Write("stocks/D.csv", Prices(5));
        File.Delete(Inside("stocks/C.csv"));
        Assert.Contains("2 of 3 runs to do", Run(sweep).Exits(0).Error);
        Assert.Contains("0 of 3 runs to do", Run(sweep).Exits(0).Error);
        Assert.Equal(record, Read(untouched));

        var summary = Read("out/summary.csv");
        File.WriteAllText(Inside($"out/runs/{Summary("out")[0]["run"]}/results.json"), "{ \"formatVer");
        Assert.Contains("1 of 3 runs to do", Run(sweep).Exits(0).Error);
        Assert.Equal(summary, Read("out/summary.csv"));
    }

    [Fact]
    public void A_file_beside_stated_figures_in_every_run_is_bad_input()
    {
        Write("stocks/a.csv", Prices());

        Run("sweep", Write("e.json", Compose(PaperMarket)), "--vary", "market.file=stocks/").Refuses("exactly one");
    }

    [Fact]
    public void A_sweep_replaces_neither_its_experiment_nor_a_summary_of_the_users()
    {
        Run("sweep", Write("sweep.json", Compose(PaperMarket)), "--out", ".").Refuses("would replace it");
        Write("out/summary.csv", "mine");
        Run("sweep", "sweep.json", "--out", "out").Refuses("did not write");
    }

    [Fact]
    public void Runs_of_another_version_are_kept_and_the_sweep_says_so()
    {
        Write("e.json", Compose(PaperMarket));
        Assert.DoesNotContain("version", Run("sweep", "e.json", "--vary", "seed=1", "--out", "out").Exits(0).Error);
        Assert.DoesNotContain("mix versions", Read("out/report.html"));
        var record = Find("out", "run.json").Single();
        Write(record, Read(record).Replace(RunRecord.ProgramVersion, "0.9.0"));

        var log = Run("sweep", "e.json", "--vary", "seed=1..3", "--out", "out").Exits(0).Error;
        Assert.All(["keeps 1 run from 0.9.0", "2 of 3 runs to do"], phrase => Assert.Contains(phrase, log));
        Assert.Contains($"1 run from 0.9.0, 2 runs from {RunRecord.ProgramVersion}", Read("out/report.html"));
    }

    [Fact]
    public void The_report_shows_a_stages_own_results_and_never_a_failed_attempts_or_another_ratios()
    {
        Write(
            "e.json",
            Compose(
                PaperMarket,
                stages: """
                { "type": "uncertainty", "ratios": [1] },
                { "type": "finite-horizon", "name": "0.1", "horizon": 5, "steps": 4, "iterations": 1 }
                """
            )
        );
        Run("sweep", "e.json", "--vary", "stages.1.solver=deep,riccati", "--out", "out").Exits(3);

        var solved = Summary("out")[1];
        var page = Read("out/report.html");
        Assert.Contains(
            $"Price adjustment (currency) is {Words.Number(double.Parse(solved["0.1.priceAdjustment"]), 3)} throughout",
            page
        );
        Assert.Contains(
            $"(% a year) is {Words.Number(100 * double.Parse(solved["0.1.liquidityPremium"]), 3)} throughout",
            page
        );
    }

    [Fact]
    public void A_varied_exponent_names_each_rows_cost_and_draws_one_line_under_the_datas_warnings()
    {
        Write("prices.csv", Prices(days: 60));
        Write("e.json", Compose(FileMarket(), """{ "type": "power", "exponent": 2 }"""));
        Run("sweep", "e.json", "--vary", "costs.0.exponent=1.5,2,2.5", "--out", "out").Exits(3);

        Assert.Equal(
            ["power-1.5 ok", "power-2 ok", "power-2.5 failed"],
            Summary("out").Select(row => $"{row["cost"]} {row["status"]}")
        );
        Assert.Equal(
            ["series", "power-1.5 to power-2", "power-1.5 to power-2"],
            File.ReadLines(Inside("out/figures/long-run.welfareloss.csv")).Select(line => line.Split(',')[0])
        );
        Assert.Contains("costs.0.exponent=1.5 and 1 other run: The sample is short", Read("out/report.html"));
    }

    /// <summary>Splitting at commas is enough, as only the last column holds any.</summary>
    private List<Dictionary<string, string>> Summary(string folder)
    {
        var lines = File.ReadAllLines(Inside($"{folder}/summary.csv")).Select(line => line.Split(',')).ToList();
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }
}
