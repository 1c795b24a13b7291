using System.Text.Json.Nodes;
using static System.FormattableString;

namespace AssetPricing.Host.Tests;

/// <summary>A fault in a file is mended, or else stops the run.</summary>
public sealed class FaultyFileTests : Sandbox
{
    private const string Cases = "ASSET_PRICING_COSTING_CASES";

    private static string CaseFolder => Environment.GetEnvironmentVariable(Cases)!;

    [Fact]
    public void A_jump_that_the_file_cannot_settle_stops_a_run_but_not_an_inspection()
    {
        Write(
            "prices.csv",
            Table("Date,Close,Volume", day => Invariant($"{Price(day) / (day < 100 ? 1 : 1.77)},1000000"))
        );
        string[] run = ["run", "prices.csv", "--shares", "1e9", "--expected-return", "0.07", "--no-folder"];

        Run(run).Refuses("2021-05-24", "--jumps", "--from");
        Assert.Contains("2021-05-24", Run("inspect", "prices.csv", "--json").Exits(0).Output);
        Run([.. run, "--jumps", "keep"]).Exits(0);
    }

    [Fact]
    public void The_money_traded_shows_that_prices_called_pounds_are_pence()
    {
        Write(
            "prices.csv",
            Table("Date,Close,Volume,Turnover,Currency", day =>
                Invariant($"{Price(day)},1000000,{1e4 * Price(day)},GBP")
            )
        );

        Assert.Equal("GBp", Run("inspect", "prices.csv", "--json").Exits(0).Document.Text("market.currency"));
    }

    [Fact]
    public void Money_that_shows_an_adjusted_price_gives_the_price_that_was_paid()
    {
        Write(
            "prices.csv",
            Table("Date,Close,Volume,Turnover", day => Invariant($"{Price(day)},1000000,{4e6 * Price(day)}"))
        );

        var market = Run("inspect", "prices.csv", "--json").Exits(0).Document["market"];

        Near(4 * market.Number("meanPrice"), market.Number("tradedPrice"), 1e-6);
    }

    [Theory]
    [InlineData("Cost (%)", "0.05")]
    [InlineData("cost_bps", "5")]
    [InlineData("Cost (%)", "5bp")]
    public void A_column_of_costs_is_in_the_unit_of_its_heading(string heading, string cell)
    {
        Write("prices.csv", Table($"Date,Close,Volume,{heading}", day => Invariant($"{Price(day)},1000000,{cell}")));

        Near(
            5e-4,
            Tax(["prices.csv", "--cost", $"column:{heading}"])
                .Exits(0)
                .Document.Stage(0, "costing")
                .Number("shareCost"),
            1e-12
        );
    }

    [Fact]
    public void A_sweep_reads_its_rows_as_a_price_file_is_read()
    {
        Write("e.json", Compose(PaperMarket, Power, """{ "type": "long-run" }"""));
        Write(
            "rows.csv",
            "label;market.meanPrice;calibration.proportionalCost\na;1.500;0,002\nb;2.250;5bp\nTotal;3.750;0,0025\n"
        );

        Run("sweep", "e.json", "--rows", "rows.csv", "--out", "out").Exits(0);

        var rows = File.ReadLines(Inside("out/summary.csv"))
            .Skip(1)
            .Select(line => string.Join(' ', line.Split(',')[1..4]));
        Assert.Equal(["a 1500 0.002", "b 2250 0.0005"], rows);
    }

    [FactWith(Cases)]
    public void Local_times_in_Parquet_keep_their_day() =>
        Assert.Equal(
            "2023-01-02",
            Run("inspect", Path.Combine(CaseFolder, "local_times_seoul.parquet"), "--json")
                .Exits(0)
                .Document.Text("market.firstDate")
        );

    [FactWith(Cases)]
    public void Each_faulty_file_is_costed_rightly_or_refused()
    {
        var cases = JsonNode.Parse(File.ReadAllText(Path.Combine(CaseFolder, "expected.json")))!.AsObject();
        var revenues = new Dictionary<string, double>();
        Assert.NotEmpty(cases);
        Assert.All(cases, entry =>
        {
            var (name, expected) = (entry.Key, entry.Value!);
            string[] Words(string key) => [.. expected[key]?.AsArray().Select(word => (string)word!) ?? []];
            var run = Tax([Path.Combine(CaseFolder, name), .. Words("options")]);
            if (expected["refused"] is not null)
            {
                run.Refuses(Words("mustMention"));
                return;
            }

            var costing = run.Exits(0).Document.Stage(0, "costing");
            revenues[name] = costing.Number("rows.0.yearlyRevenue");
            foreach (
                var (key, tolerance) in new[] { ("valueTraded", 0.06), ("marketValue", 0.06), ("shareCost", 0.15) }
            )
            {
                Near((double?)expected[key] ?? 1, expected[key] is null ? 1 : costing.Number(key), tolerance);
            }

            Near(revenues[(string?)expected["like"] ?? name], revenues[name], 0.06);
            Assert.Equal((string?)expected["currency"] ?? costing.Text("currency"), costing.Text("currency"));
        });
    }

    private static double Price(int day) => 50 + (day * day % 7 / 10.0);

    private static string Table(string headings, Func<int, string> cells) =>
        headings
        + string.Concat(
            Enumerable
                .Range(0, 260)
                .Select(day => $"\n{new DateOnly(2021, 1, 4).AddDays(day + (2 * (day / 5))):O},{cells(day)}")
        );

    private Outcome Tax(string[] arguments) => Run(["tax", .. arguments, "--rate", "0.1%", "--json", "--no-folder"]);
}
