using static System.FormattableString;

namespace AssetPricing.Host.Tests;

using Json = Pipeline.Basics.Json;

/// <summary>Designs, kinds of trader and the base year, from the command line to the findings.</summary>
public sealed class DesignTests : Sandbox
{
    /// <summary>It trades a billion in a year of 250 days.</summary>
    private const string Billion = """
        "market": { "meanPrice": 40, "meanReturn": 0.01, "volatility": 0.6, "turnover": 1e5, "currency": "GBp" }
        """;

    private static readonly string French = Path.Combine(Examples, "french-tax.json");

    [Fact]
    public void Todays_law_and_a_proposal_each_have_their_own_intraday_rate()
    {
        var costing = Cost(
            """
            "existing": { "seller": 0.003 }, "intradayShare": 0.1,
            "rates": [{ "name": "Day relief", "seller": 0.003, "intraday": { "seller": 0.0015 } }]
            """
        );

        Near(2956120, costing.Number("rows.0.yearlyRevenue"), 1e-6);
        Near(2956120 - 3e6, costing.Number("rows.0.revenueChange"), 1e-5);
        Near(445590, costing.Number("rows.0.deadweightLoss"), 1e-5);
        Assert.Equal(
            (2.7e6, 0),
            (
                Math.Round(costing.Number("rows.0.traders.0.yearlyRevenue")),
                costing.Number("rows.0.traders.0.volumeChange")
            )
        );
        Near(0.7075, costing.Number("rows.0.traders.1.volumeChange"), 1e-4);
        Assert.True(costing.Number("rows.0.range.revenueChange.low") < 0);
        Assert.True(costing.Number("rows.0.range.revenueChange.high") > 0);
        Assert.All(["Day relief", "That range includes a loss."], words =>
            Assert.Contains(words, Read("out/report.html"))
        );
    }

    [Fact]
    public void Stated_kinds_take_the_multiple_and_mistaken_beliefs_need_no_elasticity()
    {
        const string Stage = """
            "rates": [0.001], "elasticityMultiple": 2,
            "traders": [{ "name": "funds", "share": 0.25, "elasticity": 0 },
                        { "name": "others", "share": 0.75, "addedCost": 0.001, "elasticity": -1 }]
            """;

        var costing = Cost(Stage, "--set", "calibration.speculativeShare=0.5");

        Near(2e6 * (0.25 + (0.75 / 2.25)), costing.Number("rows.0.yearlyRevenue"), 1e-12);
        Assert.True(costing.Number("rows.0.traders.1.deadweightLoss") < 0);
    }

    [Fact]
    public void Receipts_are_typed_in_pounds_and_scale_every_amount()
    {
        var costing = Cost(""" "rates": [0] """, "--existing-tax", "buyer:0.5%", "--receipts", "100k");

        Near(2, costing.Number("receiptsMultiple"), 1e-12);
        Near(1e7, costing.Number("existing.yearlyRevenue"), 1e-12);
        Near(2e9, costing.Number("valueTraded"), 1e-12);
        Assert.Contains("100 thousand GBP less a year with no tax", Read("out/report.html"));
    }

    [Fact]
    public void The_shared_intraday_rate_ends_with_an_abolition_and_makes_no_tax_today()
    {
        string[] intraday = ["--intraday-rate", "0.01%"];

        Assert.Equal(
            0,
            Cost(""" "rates": [0] """, [.. intraday, "--existing-tax", "0.1%"]).Number("rows.0.yearlyRevenue")
        );
        var alone = Cost(""" "rates": [0] """, intraday);
        Assert.Null(alone["existing"]);
        Near(1e5 * Math.Pow(1.1, -1.5), alone.Number("rows.0.yearlyRevenue"), 1e-12);
    }

    [Theory]
    [InlineData(7, 0.01)]
    [InlineData(30, 0.03)]
    public void Rarer_rows_and_earlier_years_leave_the_value_traded_as_it_is(int step, double accuracy)
    {
        string Rows(int days) =>
            "Date,Close,Volume\n"
            + string.Concat(
                from day in Enumerable.Range(0, 1100)
                where day % days == 0
                select Invariant($"{new DateOnly(2018, 1, 1).AddDays(day):O},10,{(day < 700 ? 1 : 1000) * days}\n")
            );

        var costing = Tax(Write("prices.csv", Rows(step)), "--rate", "0.1%", "--cost", "10bp");

        Near(365.25 * 1e4, costing.Number("valueTraded"), accuracy);
    }

    [FactWith("ASSET_PRICING_SPREADS")]
    public void A_row_without_a_close_keeps_its_neighbours_apart()
    {
        var bars = File.ReadLines(
            Path.Combine(Environment.GetEnvironmentVariable("ASSET_PRICING_SPREADS")!, "ohlc-miss.csv")
        );
        var rows = bars.Skip(1).Select((bar, day) => $"{new DateOnly(1990, 1, 1).AddDays(day):O},{bar},1");
        Write("bars.csv", string.Join('\n', rows.Prepend("Date,Open,High,Low,Close,Volume")));
        Write("plain.csv", string.Join('\n', rows.Prepend("Date,A,B,C,Close,Volume")));
        double CostOf(string file) =>
            Tax(file, "--rate", "0.1%", "--from", "1990-01-01", "--currency", "USD", "--volume-unit", "1000")
                .Number("shareCost");

        // The estimate by the formula alone gives the price impact.
        var impact = CostOf("plain.csv") * 12.08 / 14.16;

        // Abdi and Ranaldo's estimate is the smaller one. By pandas it is this, and 0.00786 with the neighbours joined.
        Near(0.007170546, 2 * (CostOf("bars.csv") - impact), 1e-5);
    }

    [Fact]
    public void The_French_example_taxes_about_half_of_the_large_stocks_trading()
    {
        var costing = Run("run", French, "--json", "--no-folder").Exits(0).Document.Stage(0, "costing");

        var taxed = Json.Objects(costing["stocks"]).Where(stock => (bool)stock["isTaxed"]!);
        Assert.InRange(costing.Number("existing.base") / taxed.Sum(stock => stock.Number("valueTraded")), 0.4, 0.55);
    }

    [Fact]
    public void The_calibrations_cost_reaches_a_costing_in_a_run_and_in_a_sweep()
    {
        var costing = Run("run", French, "--cost", "50bp", "--json", "--no-folder")
            .Exits(0)
            .Document.Stage(0, "costing");
        Near(0.005, costing.Number("shareCost"), 1e-12);

        Write("e.json", Compose(Billion, Power, """{ "type": "costing", "rates": [0.001] }"""));
        Run("sweep", "e.json", "--vary", "calibration.proportionalCost=0.001,0.002", "--out", "sweep").Exits(0);
        Assert.Contains(",1198707.", Read("sweep/summary.csv"));
    }

    [Theory]
    [InlineData("run", "--cost 5bp --set stages.0.cost=estimate", "--cost", "no effect")]
    [InlineData("run", "--set costs.0.scale=1e-6", "costs.0.scale", "no effect")]
    [InlineData("tax", "--traded-price 50", "--traded-price", "each stock's own")]
    [InlineData("tax", "--set stages.0.existing=0.001", "existing", "states another")]
    [InlineData("tax", "--existing-tax 0 --receipts 1bn", "stages.0", "brings in nothing")]
    [InlineData("tax", "--set stages.0.rates.0={\"name\":\"A\"}", "rates.0", "no rate")]
    [InlineData("tax", "--set stages.0.rates.0.exempt=[\"X\"]", "rates.0.exempt", "no stock 'X'")]
    [InlineData(
        "tax",
        "--elasticity -1 --set stages.0.traders=[{\"name\":\"A\",\"share\":1,\"elasticity\":0}]",
        "traders",
        "no effect"
    )]
    public void A_setting_that_cannot_take_effect_is_refused(
        string command,
        string flags,
        string place,
        string cause
    ) => Run([command, French, .. flags.Split(' ')]).Refuses(place, cause);

    [Fact]
    public void A_command_without_any_result_exits_with_3_and_leaves_the_old_run()
    {
        Cost(""" "rates": [0.001] """, "--elasticity", "-0.4");
        var before = Read("out/results.json");
        const string Scaled = """{ "type": "power", "exponent": 2, "scale": 1e-10 }""";
        Write("none.json", Compose(PaperEconomy(2e10), Scaled, """{ "type": "costing", "rates": [0.001] }"""));

        Run("run", "none.json", "--out", "out", "--overwrite").Exits(3);
        Run("sweep", "none.json", "--vary", "seed=1,2", "--out", "sweep").Exits(3);

        Assert.Equal(before, Read("out/results.json"));
        Assert.Contains(",not-applicable,", Read("sweep/summary.csv"));
    }

    private JsonNode Cost(string settings, params string[] flags) =>
        Tax([
            Write("e.json", Compose(Billion, Power, $$"""{ "type": "costing", "cost": 0.001, {{settings}} }""")),
            .. flags,
        ]);

    private JsonNode Tax(params string[] arguments) =>
        Run(["tax", .. arguments, "--json", "--out", "out", "--overwrite"]).Exits(0).Document.Stage(0, "costing");
}
