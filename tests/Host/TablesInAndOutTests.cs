using AssetPricing.Report;

namespace AssetPricing.Host.Tests;

/// <summary>Tables of runs, experiments on standard input, and runs that leave nothing behind.</summary>
public sealed class TablesInAndOutTests : Sandbox
{
    public TablesInAndOutTests() => Write("e.json", Compose(PaperMarket));

    [Theory]
    [InlineData("label,market.turnover,calibration.proportionalCost\nthin,1e9,0.001\nthick,2e9,0.0025\n")]
    [InlineData(
        "\uFEFFmarket.turnover;Label;calibration.proportionalCost\r\n"
            + "1 000 000 000;thin;0,001\r\n2e9;thick;0,25%\r\n;;\r\n"
    )]
    [InlineData(",market.turnover,calibration.proportionalCost\nthin,1000000000.0,0.001\nthick,2000000000.0,0.0025")]
    [InlineData(
        """
            [{ "label": "thin", "market.turnover": 1e9, "calibration.proportionalCost": 0.001 },
             { "label": "thick", "market.turnover": 2e9, "calibration.proportionalCost": 0.0025 }]
            """
    )]
    public void Each_row_is_a_run_with_its_label_in_the_summary_and_on_the_charts(string rows)
    {
        Run("sweep", "e.json", "--rows", Write("rows.txt", rows), "--out", "out").Exits(0);

        var lines = Read("out/summary.csv").Split('\n').Select(line => line.Split(',')).ToList();
        var scale = Array.IndexOf(lines[0], "calibration.proportionalCost");
        var turnover = Array.IndexOf(lines[0], "long-run.turnover");
        Assert.Equal(["label", "thin", "thick"], lines.Take(3).Select(cells => cells[1]));
        Assert.Equal(["0.001", "0.0025"], lines[1..3].Select(cells => cells[scale]));
        Near(2e9, UserText.AsNumber(lines[2][turnover])!.Value, 1e-6);
        Assert.All(Find("out/figures", "*.svg").DefaultIfEmpty("none"), file =>
            Assert.Contains(">thick<", File.ReadAllText(file))
        );
    }

    [Theory]
    [InlineData("seed,market.turnover\n1,1e9\n2,\n", "row 2 (line 3), column 'market.turnover': The cell is empty")]
    [InlineData("seed,market.turnover\nNaN,1e9\n", "row 1 (line 2), column 'seed': The cell is 'NaN'")]
    [InlineData("seed\n1\n\"\"\n3\n", "row 2 (line 3), column 'seed'")]
    [InlineData("seed,Seed\n1,2\n", "two columns")]
    [InlineData("seed\n1,5\n", "no heading")]
    [InlineData("market.turnovr\n1\n", "turnover")]
    [InlineData("seed\n", "no rows")]
    [InlineData("market.from\n2/3/2001\n", "must be a date such as")]
    public void A_faulty_table_is_refused_with_the_place(string rows, string words)
    {
        Assert.Contains(
            words,
            Run("sweep", "e.json", "--rows", Write("rows.csv", rows), "--out", "out").Exits(2).Error
        );
        Assert.False(Has("out"));
    }

    [Theory]
    [InlineData("03.02.2001", "05.02.2001")]
    [InlineData("3 Feb 2001", "2001-02-05 00:00:00")]
    [InlineData("36925", "20010205")]
    [InlineData("2/3/2001", "2/5/2001", "2/13/2001")]
    public void Dates_in_a_table_may_be_spelt_as_in_a_price_file(params string[] dates)
    {
        Write("e.json", Compose(FileMarket(Write("prices.csv", Prices()))));
        var rows = Write("rows.csv", $"market.from\n{string.Join('\n', dates)}\n");

        Run("sweep", "e.json", "--rows", rows, "--out", "out").Exits(0);

        var lines = Read("out/summary.csv").Split('\n');
        Assert.Equal(["2001-02-03", "2001-02-05"], lines[1..3].Select(line => line.Split(',')[1]));
    }

    [Fact]
    public void A_star_takes_every_stock_of_a_panel()
    {
        var rows = Prices().Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).ToList();
        string[] stocks = ["000001", "BRK.B", "7203"];
        Write(
            "panel.csv",
            "Date,Close,Volume,Ticker\n"
                + string.Concat(stocks.SelectMany(stock => rows.Select(row => $"{row},{stock}\n")))
        );
        Write("e.json", Compose(FileMarket("panel.csv")));

        Run("sweep", "e.json", "--vary", "market.ticker=*", "--out", "out").Exits(0);

        var listed = Read("out/summary.csv").Split('\n')[1..^1].Select(line => line.Split(',')[1]);
        Assert.Equal(stocks.Order(), listed.Order());
    }

    [Fact]
    public void An_experiment_on_standard_input_can_leave_nothing_behind()
    {
        Input =
            $"// A comment.\n{Compose(PaperMarket, stages: $$"""{{Month}}, { "type": "tax", "rates": [0.001] }""")}";

        var results = Run("run", "-", "--no-folder", "--json", "--horizon", "5").Exits(0).Document;

        Assert.All(["finite-horizon", "tax"], stage => Assert.Equal(5, results.Stage(0, stage).Number("horizon")));
        Assert.Equal([Inside("e.json")], Directory.GetFileSystemEntries(Root));
        Assert.Contains("--out", Run("run", "e.json", "--no-folder", "--out", "out").Exits(2).Error);
    }

    [Fact]
    public void Prices_in_JSON_on_standard_input_are_still_prices()
    {
        var rows = Prices()
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Skip(1)
            .Select(row => row.Split(','))
            .ToList();
        var records = rows.Select(row => $$"""{ "date": "{{row[0]}}", "close": {{row[1]}}, "volume": {{row[2]}} }""");
        Input = $$"""{ "results": [{{string.Join(',', records)}}] }""";

        Assert.Equal(rows.Count, Run("inspect", "-", "--json").Exits(0).Document.Number("market.rows"));
    }
}
