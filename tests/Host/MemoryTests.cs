namespace AssetPricing.Host.Tests;

/// <summary>Large inputs under a small heap: each works, or is refused in a line that names the limit.</summary>
public sealed class MemoryTests : Sandbox
{
    public MemoryTests() => Variables["DOTNET_GCHeapHardLimit"] = $"{96 << 20:X}";

    protected override bool UsesAllCores => true;

    [Fact]
    public void A_long_path_is_written_without_being_held_as_text()
    {
        Solve(Compose(PaperMarket, stages: """{ "type": "simulate", "days": 300000 }"""));

        Assert.Equal(300_002, File.ReadLines(Inside("out/quadratic_simulate_paths.csv")).Count());
    }

    [Fact]
    public void JSON_that_is_too_large_for_the_memory_is_refused_with_a_remedy()
    {
        // It has 14 MB, which is more than may be parsed whole.
        const int Days = 95_000;
        var others = string.Join(',', "abefgijkmnpqrsuwxyz".Select(key => $"\"{key}\":1"));
        var records = Enumerable
            .Range(0, Days)
            .Select(day =>
                $$"""{"date":"{{new DateOnly(1601, 1, 1).AddDays(day):O}}","close":{{50 + (day % 7)}},{{others}}}"""
            );
        Write("prices.json", $$"""{"results":[{{string.Join(',', records)}}]}""");

        Run("inspect", "prices.json").Refuses("96 MB of memory", "Parquet or CSV");
    }

    [Fact]
    public void Work_that_keeps_every_thread_busy_does_not_pile_up()
    {
        Write("prices.csv", Prices());
        const string Costs = """{ "type": "proportional" }, { "type": "power", "exponent": 1.125 }""";

        Solve(Compose(FileMarket(), Costs, """{ "type": "uncertainty", "resamples": 1500, "elasticities": [] }"""));

        Assert.True(Has("out/proportional_uncertainty_resamples.csv"));
    }

    [Fact]
    public void More_rows_than_fit_are_refused_by_their_limit()
    {
        Write("prices.csv", "Date,Close\n" + string.Concat(Enumerable.Repeat("2020-01-02,5\n", 2_000_000)));

        Run("inspect", "prices.csv").Refuses("rows, the limit with 96 MB of memory", "--ticker");
    }

    [Fact]
    public void More_proposals_than_fit_for_so_many_stocks_are_refused_before_any_is_solved()
    {
        var rows =
            from stock in Enumerable.Range(0, 200)
            from day in Enumerable.Range(2, 4)
            select $"2024-01-0{day},S{stock},{100 + (day % 2)},5000";
        Write("panel.csv", string.Join('\n', rows.Prepend("Date,Ticker,Close,Volume")));
        var rates = string.Join(',', Enumerable.Range(1, 100).Select(rate => $"{rate}bp"));

        Run("tax", "panel.csv", "--rate", rates, "--cost", "0.1%")
            .Refuses("200 stocks under 100 proposals", "at most 41");
    }

    [Fact]
    public void A_stage_that_runs_out_of_memory_fails_alone()
    {
        Variables["DOTNET_GCHeapHardLimit"] = $"{40 << 20:X}";
        var stages = $$"""{{LongRunOnly}}, { "type": "simulate", "days": 1000000, "name": "long" }""";
        Write("e.json", Compose(PaperMarket, stages: stages));

        var results = Run("run", "e.json", "--json", "--out", "out", "--threads", "1").Exits(3).Document;

        Assert.Equal("ok", results.Stage(0, "long-run").Text("status"));
        Assert.Contains("memory ran out", results.Stage(0, "long").Text("message"));
    }
}
