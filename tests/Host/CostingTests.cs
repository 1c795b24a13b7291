using static System.FormattableString;

namespace AssetPricing.Host.Tests;

using Json = Pipeline.Basics.Json;

/// <summary>The command tax, on made-up panels.</summary>
public sealed class CostingTests : Sandbox
{
    private const int Days = 40;

    /// <summary>Those weekdays span 53 days, and each lasts for the mean step between them.</summary>
    private const double Years = 53.0 * Days / (Days - 1) / 365.25;

    [Fact]
    public void Ragged_stocks_count_for_their_own_days_and_none_is_dropped()
    {
        Write("panel.csv", Panel(counts: false));

        var costing = Tax("panel.csv", "--rate", "0.1%", "--cost", "10bp");

        var traded = Rows().Sum(row => row.Price * row.Volume) / Years;
        Near(traded, costing.Number("valueTraded"), 1e-12);
        Near(0.002 * traded, costing.Number("rows.0.staticRevenue"), 1e-12);
        Near(0.001 * traded * (Math.Pow(1.4, -0.5) + Math.Pow(2, -1.5)), costing.Number("rows.0.yearlyRevenue"), 1e-12);
        Assert.Equal(["BIG", "LATE", "GAP", "ONCE", "IDLE"], Names(costing["stocks"]));
        Near(-0.0004 / 0.0304, costing.Number("rows.0.capitalised.priceChange"), 1e-12);
        Assert.Null(costing.At("rows.0.equilibrium"));
        Assert.All(
            [
                "from 2021-01-04 to 2021-02-26",
                "need share counts",
                "No volume is known for IDLE",
                "own days",
                "cross-section",
            ],
            words => Assert.Contains(words, Read("out/report.html"))
        );
    }

    [Fact]
    public void A_whole_design_runs_in_one_piece()
    {
        Write("panel.csv", Panel());

        var costing = Tax(
            ["panel.csv", "--rate", "buyer:0.4%,0", "--existing-tax", "buyer:0.2%", "--exempt-share", "40%"],
            ["--exempt", "gap", "--taxed-above", "1bn", "--cost", "column:Cost", "--group-column", "Sector"]
        );

        // LATE is worth more than the threshold while it is listed, though not on average over all days.
        Assert.Equal(
            [true, true, false, false, false],
            Json.Objects(costing["stocks"]).Select(own => (bool)own["isTaxed"]!)
        );
        var taxed = 0.6 * (costing.Number("stocks.0.valueTraded") + costing.Number("stocks.1.valueTraded"));
        Near(0.002 * taxed, costing.Number("existing.yearlyRevenue"), 1e-12);

        // BIG's cost with its tax rises from 0.2% to 0.3% a side, which by the formula leaves two thirds of what is
        // taxed.
        var big = costing.At("rows.0.stocks.0")!;
        Near(2.0 / 3, big.Number("formulaRevenue") / big.Number("staticRevenue"), 1e-12);
        static double Left(double rate) => Math.Pow(1 + (rate / 0.0025), -0.5) + Math.Pow(1 + (rate / 0.001), -1.5);
        Near(0.6 * ((Left(0.002) / Left(0.001)) - 1), big.Number("volumeChange"), 1e-12);
        Assert.Equal(0, costing.Number("rows.0.stocks.2.yearlyRevenue"));
        Assert.True(costing.Number("rows.1.equilibrium.priceChange") > 0);
        Assert.Equal(["Large", "Small"], Names(costing.At("rows.0.groups")));
        Near(
            costing.Number("rows.0.yearlyRevenue"),
            Json.Objects(costing.At("rows.0.groups")).Sum(group => group.Number("yearlyRevenue")),
            1e-12
        );
        Assert.Equal(9, Json.Objects(costing.At("rows.0.scenarios")).Count());
    }

    [Fact]
    public void A_stock_without_a_price_effect_is_named_with_the_share_that_is_covered()
    {
        Write("panel.csv", Panel());

        var costing = Tax("panel.csv", "--rate", "0.1%", "--currency", "USD");

        Assert.Contains("volatility", costing.Text("rows.0.stocks.3.priceNote"));
        var covered = 1 - (costing.Number("stocks.3.marketValue") / costing.Number("marketValue"));
        Near(covered, costing.Number("rows.0.equilibriumCoverage"), 1e-12);
        Assert.Contains("A price effect is missing for ONCE", Read("out/report.html"));
        Assert.Contains("The prices of ONCE show no volatility", Read("out/report.html"));
    }

    [Fact]
    public void Quotes_give_the_spread_despite_a_stub_and_inspect_shows_the_estimate()
    {
        var rows = Rows().Where(row => row.Stock == "BIG").ToList();
        double Bid(Row row) => row == rows[7] ? 0.01 : 0.999 * row.Price;
        string Line(Row row) => Invariant($"{row.Date:O},{row.Price},{row.Volume},{Bid(row)},{1.001 * row.Price}");
        Write("prices.csv", $"Date,Close,Volume,Bid,Ask\n{string.Join('\n', rows.Select(Line))}");

        var market = Run("inspect", "prices.csv", "--currency", "USD", "--json").Exits(0).Document["market"];

        var returns = rows.Zip(rows.Skip(1), (before, after) => Math.Log(after.Price / before.Price)).ToList();
        var volatility = Math.Sqrt(returns.Average(own => own * own) * Days / Years / 250);
        var dollars = rows.Sum(row => row.Price * row.Volume) / Years / 250;
        var impact = 12.08e-4 * volatility / 0.02 / Math.Cbrt(volatility * dollars / 800_000);
        Near(0.001 + impact, market.Number("costEstimate.shareCost"), 1e-9);
        Assert.Equal(1, market.Number("costEstimate.sources.quotes"));
        Assert.Contains("for one side", Run("inspect", "prices.csv", "--currency", "USD").Exits(0).Output);
    }

    [Fact]
    public void An_estimate_needs_a_currency_and_takes_its_usual_rate()
    {
        Write("pence.csv", Prices().Replace("Close", "Close (GBp)"));
        Write("plain.csv", Prices());

        Run("tax", "plain.csv", "--rate", "0.1%").Refuses("--currency");
        Run("tax", "plain.csv", "--rate", "0.1%", "--currency", "kr").Refuses("'kr'", "--currency");
        Run("tax", "plain.csv", "--rate", "0.1%", "--currency", "TRY").Refuses("TRY", "--dollar-rate");
        Run("tax", "pence.csv", "--rate", "0.1%", "--dollar-rate", "1.27").Refuses("pence", "--dollar-rate");
        var inDollars = Tax("plain.csv", "--rate", "0.1%", "--currency", "usd");
        var inYen = Tax("plain.csv", "--rate", "0.1%", "--currency", "JPY", "--overwrite");
        Near(Math.Cbrt(140.5) * inDollars.Number("shareCost"), inYen.Number("shareCost"), 1e-9);
        var inPence = Tax("pence.csv", "--rate", "0.1%", "--dollar-rate", "0.008", "--overwrite");
        Near(5 * inDollars.Number("shareCost"), inPence.Number("shareCost"), 1e-9);
    }

    [Fact]
    public void Bad_input_is_refused_with_its_cause()
    {
        Write("panel.csv", Panel());
        Write("bare.csv", Panel(counts: false));

        Run("tax", "panel.csv").Refuses("--rate", "missing");
        Run("tax", "panel.csv", "--rate", "0.1%", "--currency", "USD", "--exempt", "NONE")
            .Refuses("--exempt", "no stock 'NONE'", "BIG");
        Run("tax", "panel.csv", "--rate", "0.1%", "--currency", "USD", "--shares", "1bn")
            .Refuses("each asset needs its own");
        Run("tax", "panel.csv", "--rate", "0.1%", "--cost", "column:Sector").Refuses("no cost", "BIG");
        Run("tax", "panel.csv", "--rate", "0.1%", "--cost", "guess").Refuses("--cost", "estimate");
        Run("tax", "bare.csv", "--rate", "0.1%", "--currency", "USD", "--taxed-above", "1bn")
            .Refuses("--taxed-above", "share counts");
        Assert.False(Has("runs"));
    }

    [Fact]
    public void A_piped_panel_is_repeated_and_redrawn_from_its_folder_and_a_high_cost_gets_a_warning()
    {
        Input = Panel();
        var piped = Run("tax", "-", "--rate", "1%", "--cost", "6%", "--out", "out", "--json").Exits(0);
        Input = "";
        var page = Read("out/report.html");

        Assert.Contains("above 5%", piped.Error);
        Assert.Equal(piped.Output, Run("run", "out/experiment.json", "--json").Exits(0).Output);
        Run("report", "out").Exits(0);
        Assert.Equal(page, Read("out/report.html"));
        var stocks = this.Stored("out").Cases[0].Stages[0].Table("stocks")!;
        Assert.Equal(["BIG", "LATE", "GAP", "ONCE", "IDLE"], stocks.TextColumns[0].Cells);
        Assert.Equal(600, stocks.Rows[0][stocks.Columns.ToList().IndexOf("Cost for one side (basis points)")]);
    }

    [Fact]
    public void The_cross_section_takes_estimated_costs()
    {
        var stage = """stages=[{ "type": "cross-section", "cost": "estimate" }]""";
        var file = Path.Combine(Examples, "simulated-panel.csv");

        var assets = Run("run", file, "--currency", "USD", "--json", "--set", stage, "--set", $"costs=[{Quadratic}]")
            .Exits(0)
            .Document.Stage(0, "cross-section");

        var own = Run("inspect", file, "--ticker", "INDC", "--currency", "USD", "--json")
            .Exits(0)
            .Document.Number("market.costEstimate.shareCost");
        Near(own, assets.Number("assets.5.shareCost"), 1e-12);
        var scale = 2 / Math.PI * own * assets.Number("assets.5.meanPrice") / assets.Number("assets.5.turnover");
        Near(scale * assets.Number("assets.5.costMultiple"), assets.Number("assets.5.costScale"), 1e-6);
    }

    private static IEnumerable<string?> Names(JsonNode? list) => Json.Objects(list).Select(item => item.Text("name"));

    private static IEnumerable<Row> Rows()
    {
        (string Stock, double Shares, Func<int, bool> IsListed)[] stocks =
        [
            ("BIG", 1e9, _ => true),
            ("LATE", 3e7, day => day >= 30),
            ("GAP", 5e7, day => day is < 10 or > 15),
            ("ONCE", 1e6, day => day == 7),
            ("IDLE", 1e6, _ => true),
        ];
        return from stock in stocks
            from day in Enumerable.Range(0, Days)
            where stock.IsListed(day)
            let date = new DateOnly(2021, 1, 4).AddDays(day + (2 * (day / 5)))
            let volume = stock.Stock == "IDLE" ? 0 : stock.Shares / 200 * (1 + (day % 3))
            select new Row(stock.Stock, date, 50 + (day * day % 3), volume, stock.Shares);
    }

    private static string Panel(bool counts = true)
    {
        string Line(Row row) =>
            Invariant($"{row.Date:O},{row.Stock},{row.Price},{row.Volume},")
            + (row.Stock == "BIG" ? "Large,0.1%" : "Small,50bp")
            + (counts ? Invariant($",{row.Shares}") : "");

        return $"Date,Ticker,Close,Volume,Sector,Cost{(counts ? ",Shares" : "")}\n"
            + string.Join('\n', Rows().Select(Line));
    }

    private JsonNode Tax(string[] arguments, string[] more) => Tax([.. arguments, .. more]);

    private JsonNode Tax(params string[] arguments) =>
        Run(["tax", .. arguments, "--json", "--out", "out"]).Exits(0).Document.Stage(0, "costing");

    private sealed record Row(string Stock, DateOnly Date, double Price, double Volume, double Shares);
}
