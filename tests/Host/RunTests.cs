using System.Security.Cryptography;

namespace AssetPricing.Host.Tests;

using Json = Pipeline.Basics.Json;

public sealed class RunTests : Sandbox
{
    protected override bool UsesAllCores => true;

    [Fact]
    public void A_price_file_alone_gives_every_field_of_the_interface()
    {
        var outcome = Run("run", Write("prices.csv", Prices()), "--shares", "1e8", "--json", "--out", "out").Exits(0);
        var results = outcome.Document;

        Assert.Equal(Read("out/results.json"), outcome.Output);
        Assert.Contains("long-run for quadratic: ok", outcome.Error);
        Assert.Equal(1, results.Number("formatVersion"));
        Assert.Equal(
            ["proportional", "power-1.125", "power-1.5", "quadratic"],
            Json.Objects(results["cases"]).Select(@case => @case.Text("name"))
        );
        void HasAll(JsonNode? node, string paths) =>
            Assert.All(paths.Split(' '), path => Assert.NotNull(node.At(path)));
        HasAll(
            results["market"],
            "rows firstDate lastDate priceColumn meanPrice meanReturn volatility turnover shares warnings"
        );
        foreach (var @case in Json.Objects(results["cases"]))
        {
            HasAll(@case, "cost.scale economy.volatility economy.shares economy.price");
            HasAll(@case, "economy.agents.1.riskAversion economy.agents.1.endowment");
            HasAll(
                @case.At("stages.long-run"),
                "status frictionlessReturn turnover stateStd returnStd welfareLoss noTradeHalfWidth"
            );
            HasAll(@case.At("stages.simulate"), "status turnover stateStd returnStd");
            var finite = @case.At("stages.finite-horizon");
            HasAll(finite, "status solver initialPrice initialVolatility initialReturn");
            HasAll(finite, "volatilityAdjustment errorEstimate.volatilityAdjustment");

            // The premium's definition: the discount over 20 days, as a share of the price, for 250 days.
            Near(
                -finite.Number("priceAdjustment") / 20 * 250 / @case.Number("economy.price"),
                finite.Number("liquidityPremium"),
                1e-12
            );
            Near(results.Number("market.turnover"), @case.Number("stages.long-run.turnover"), 1e-7);
        }

        HasAll(JsonNode.Parse(Read("out/run.json")), "started version processors inputs.0.sha256");
        Assert.All(Json.Leaves(results).Where(leaf => leaf.Path.Contains(".files.")), leaf =>
            Assert.True(Has($"out/{leaf.Value}"))
        );
        Assert.True(Has("out/report.html") && Has("out/run.log"));
    }

    [Fact]
    public void Inspect_prints_the_market_alone_and_needs_no_share_count()
    {
        Write(
            "prices.csv",
            "Date,Close,Volume\n2020-01-06,10,100\n2020-01-07,11,0\n2020-01-08,14,200\n2020-01-09,99,1\n"
        );
        var results = Run("inspect", "prices.csv", "--json", "--to", "2020-01-08").Exits(0).Document;

        Assert.Equal(["formatVersion", "market"], results.Select(field => field.Key));

        // In closed form: the price changes are 1 and 3, and the volumes 100, 0 and 200.
        Assert.Equal(
            (3, 2, 100),
            (results.Number("market.rows"), results.Number("market.meanReturn"), results.Number("market.turnover"))
        );
        Near(Math.Sqrt(2), results.Number("market.volatility"), 1e-12);
        Assert.Single(Directory.GetFileSystemEntries(Root));
    }

    [Fact]
    public void The_starter_runs_and_prints_a_summary_with_units()
    {
        Run("init").Exits(0);
        var summary = Run(
                "run",
                "experiment.json",
                "--set",
                "costs=[" + Quadratic + "]",
                "--set",
                "stages.finite-horizon.horizon=252"
            )
            .Exits(0)
            .Output;

        Assert.All(["Turnover (shares a day)", "Equilibrium over 252 days", "A tax of 0.1%"], phrase =>
            Assert.Contains(phrase, summary)
        );
        Assert.True(Has("runs/experiment/results.json"));
        Run("init").Refuses("experiment.json", "exists already");
    }

    [Fact]
    public void Plugins_lists_the_built_in_offers()
    {
        var names = Json.Objects(Run("plugins", "--json").Exits(0).Document["offers"])
            .Select(offer => offer.Text("name"))
            .ToHashSet();
        Assert.Superset(new HashSet<string?> { "power", "polynomial", "deep", "tax", "uncertainty" }, names);
    }

    [Fact]
    public void A_seed_gives_the_same_bytes_on_any_thread_count_locale_and_time_zone()
    {
        Write("prices.csv", Prices());
        Write(
            "e.json",
            Compose(
                FileMarket(),
                $"{Quadratic}, {Power}",
                $$"""{{LongRunOnly}}, {{Month}}, { "type": "simulate", "days": 100, "paths": 40 }"""
            )
        );
        Run("run", "e.json", "--out", "a", "--threads", "1").Exits(0);
        (Variables["LC_ALL"], Variables["LANG"], Variables["TZ"]) = (
            "de_DE.UTF-8",
            "tr_TR.UTF-8",
            "Pacific/Kiritimati"
        );
        Run("run", "e.json", "--out", "b", "--threads", "4").Exits(0);
        Run("run", "e.json", "--out", "c", "--set", "seed=2").Exits(0);

        string[] Contents(string folder) =>
            [
                Read($"{folder}/results.json"),
                .. Find(folder, "*.csv").Concat(Find(folder, "*.svg")).Select(File.ReadAllText),
            ];
        Assert.Equal(Contents("a"), Contents("b"));
        Assert.NotEqual(Read("a/results.json"), Read("c/results.json"));
    }

    [Fact]
    public void An_earlier_run_is_replaced_only_when_asked()
    {
        Write("e.json", Compose(PaperMarket));
        Run("run", "e.json").Exits(0);
        var first = Read("runs/e/results.json");
        Run("run", "e.json", "--set", "market.volatility=2").Exits(0);
        Run("run", "e.json", "--out", "runs/e").Refuses("already holds a run", "--overwrite");
        Run("run", "runs/e").Refuses("finished run", "experiment.json", "report");
        Assert.Equal(first, Read("runs/e/results.json"));
        Assert.True(Has("runs/e-2/results.json"));

        Run("run", "e.json", "--out", "runs/e", "--overwrite", "--set", "costs.0.name=other").Exits(0);
        Assert.Contains("other", Read("runs/e/experiment.json"));
        Assert.Empty(Find("runs/e", "quadratic*"));
    }

    [Fact]
    public void The_users_own_files_in_the_output_folder_survive()
    {
        Write("experiment.json", "mine");
        Write("market.csv", Prices());
        Run("run", Write("run.json", Compose(FileMarket("market.csv"))), "--out", ".")
            .Refuses("run.json", "would replace it");
        File.Move(Inside("run.json"), Inside("e.json"));
        Run("run", "e.json", "--out", ".").Exits(0);

        Assert.Equal(("mine", Prices()), (Read("experiment.json"), Read("market.csv")));
        Assert.Equal(Read("results.json"), Run("run", "used-experiment.json", "--json").Exits(0).Output);
    }

    [Fact]
    public void A_failing_stage_keeps_the_others_and_exits_with_3()
    {
        const string TooLong = """{ "type": "finite-horizon", "name": "long", "horizon": 5000, "solver": "deep" }""";
        var results = Solve(Compose(PaperMarket, stages: $"{TooLong}, {Month}"), code: 3);

        Assert.Equal("not-converged", results.Stage(0, "long").Text("status"));
        Assert.Contains("grid", results.Stage(0, "long").Text("message"));
        Assert.Null(results.Stage(0, "long")["initialPrice"]);
        Assert.Equal("ok", results.Stage(0, "finite-horizon").Text("status"));
        Assert.Contains("long for quadratic: not-converged", Read("out/report.html"));
    }

    [Fact]
    public void A_stage_that_does_not_apply_is_no_failure_and_a_restricted_one_is_left_out()
    {
        var results = Solve(
            Compose(
                PaperMarket,
                $"{Quadratic}, {Power}",
                """
                { "type": "finite-horizon", "horizon": 20, "solver": "riccati" },
                { "type": "long-run", "costs": ["power"] }
                """
            )
        );

        Assert.Equal(
            ["ok", "not-applicable"],
            Enumerable.Range(0, 2).Select(cost => results.Stage(cost, "finite-horizon").Text("status"))
        );
        Assert.Null(results.Stage(0, "long-run"));
        Assert.NotNull(results.Stage(1, "long-run"));
    }

    [Fact]
    public void Prices_on_standard_input_give_what_the_file_gives_and_can_be_repeated()
    {
        string[] options = ["--shares", "1e8", "--json", "--set", $"stages=[{LongRunOnly}]"];
        var fromFile = Run(["run", Write("prices.csv", Prices()), .. options]).Exits(0).Output;
        Input = Prices();
        Assert.Equal(fromFile, Run(["run", "-", "--out", "out", .. options]).Exits(0).Output);
        Input = "";
        Assert.Equal(
            $"{JsonNode.Parse(fromFile)!["cases"]}",
            $"{Run("run", "out/experiment.json", "--json").Exits(0).Document["cases"]}"
        );
    }

    [Theory]
    [InlineData("-")]
    [InlineData("prices.csv")]
    [InlineData("e.json")]
    public void The_recorded_hash_is_that_of_the_stored_experiment(string source)
    {
        Write("prices.csv", Prices());
        Write("e.json", Compose(FileMarket()));
        Input = source == "-" ? Prices() : "";
        Run("run", source, "--shares", "1e8", "--out", "out", "--set", $"stages=[{LongRunOnly}]").Exits(0);

        var record = JsonNode.Parse(Read("out/run.json"));
        var hash = Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(Inside("out/experiment.json"))));
        Assert.Equal(("experiment.json", hash), (record.Text("experiment.file"), record.Text("experiment.sha256")));
    }

    [LinuxFact(LibTorch.Missing)]
    public void Libtorch_is_loaded_for_the_torch_engine_alone()
    {
        Variables["LD_DEBUG"] = "files";
        Write("prices.csv", Prices());
        var usual = Run("run", "prices.csv", "--shares", "1e8", "--set", "stages.2.tolerance=0.01").Exits(0).Error;
        Assert.Contains("libcoreclr", usual);
        Assert.DoesNotContain("libtorch", usual, StringComparison.OrdinalIgnoreCase);

        const string Torch = """
            stages=[{ "type": "finite-horizon", "horizon": 5, "solver": "deep", "engine": "torch",
                      "steps": 2, "iterations": 1 }]
            """;
        Assert.Contains("libtorch_cpu", Run("run", Write("e.json", Compose(PaperMarket)), "--set", Torch).Error);
    }
}
