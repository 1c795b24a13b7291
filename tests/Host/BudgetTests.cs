using System.IO.Compression;
using System.Xml.Linq;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Host.Tests;

/// <summary>A costing's forecast, its workbook, and its summary of many proposals.</summary>
public sealed class BudgetTests : Sandbox
{
    [Fact]
    public void Each_year_is_the_costing_grown_from_the_middle_of_the_base_year_less_the_offset()
    {
        var costing = Cost("--rate 0.2% --existing-tax 0.1% --start 2028-04-01 --years 3 --growth 4% --offset 25%");
        var ends = new[] { "from", "to" }.Select(end => DateOnly.Parse(costing.Text($"baseYear.{end}")!).DayNumber);
        var elapsed = (new DateOnly(2029, 10, 1).DayNumber - ends.Average()) / 365.25;
        var expected = 0.75 * costing.Number("rows.0.revenueChange") * Math.Pow(1.04, elapsed);
        Assert.Equal(1, costing.Number("rows.0.years.1.netChange") / expected, 2e-4);

        var sum = Enumerable.Range(0, 3).Sum(year => costing.Number($"rows.0.years.{year}.netChange"));
        Assert.Equal(1, costing.Number("rows.0.netChange") / sum, 1e-12);
        Assert.InRange(sum, costing.Number("rows.0.netChangeRange.low"), costing.Number("rows.0.netChangeRange.high"));
        Assert.Contains("Net change, year from 2030-04-01", Read("out/report.html"));
    }

    [Fact]
    public void A_phase_in_puts_a_share_of_the_rate_in_force()
    {
        var halved = Cost("--rate 0.1%").Number("rows.0.yearlyRevenue");
        var costing = Cost("""--years 2 --set stages.0.rates=[{"buyer":0.002,"seller":0.002,"phaseIn":[0.5]}]""");
        Assert.Equal(1, costing.Number("rows.0.years.0.revenue") / halved, 1e-9);
        Assert.Equal(1, costing.Number("rows.0.years.1.revenue") / costing.Number("rows.0.yearlyRevenue"), 1e-9);
        Assert.Contains("assumes no growth", Read("out/report.html"));
    }

    [Fact]
    public void The_workbook_has_the_figures_as_numbers_and_report_writes_it_again()
    {
        var revenue = Cost("--rate 0.1% --years 2 --group-column Sector").Number("rows.0.yearlyRevenue");
        File.Delete(Inside("out/costing.xlsx"));
        Run("report", "out").Exits(0);

        using var book = ZipFile.OpenRead(Inside("out/costing.xlsx"));
        IEnumerable<XElement> All(string part, string name) =>
            XDocument.Load(book.GetEntry(part)!.Open()).Descendants().Where(node => node.Name.LocalName == name);

        Assert.Equal(
            ["Summary", "Years", "Kinds of trader", "Groups", "Stocks", "Assumptions"],
            All("xl/workbook.xml", "sheet").Select(sheet => (string?)sheet.Attribute("name"))
        );
        Assert.Contains(revenue, All("xl/worksheets/sheet1.xml", "v").Select(cell => (double)cell));
        Assert.Single(All("xl/worksheets/sheet1.xml", "pane"));
    }

    [Fact]
    public void A_workbook_that_the_user_has_saved_is_kept()
    {
        Cost("--rate 0.1%");
        Cost("--rate 0.2%");
        Assert.False(File.Exists(Inside("out/used-costing.xlsx")));
        using (var book = ZipFile.Open(Inside("out/costing.xlsx"), ZipArchiveMode.Update))
        {
            book.GetEntry("docProps/core.xml")!.Delete();
        }

        var saved = File.ReadAllBytes(Inside("out/costing.xlsx"));
        Run("report", "out").Exits(0);
        Cost("--rate 0.3%");

        Assert.Equal(saved, File.ReadAllBytes(Inside("out/costing.xlsx")));
        Assert.True(File.Exists(Inside("out/used-costing.xlsx")));
    }

    [Fact]
    public void Only_a_costing_uses_the_workbooks_library()
    {
        // Without precompiled code, the runtime lists every method that runs.
        Variables["DOTNET_ReadyToRun"] = "0";
        Variables["DOTNET_JitDisasmSummary"] = "1";
        Variables["DOTNET_JitStdOutFile"] = Inside("methods.txt");
        Write("e.json", Compose(PaperMarket));

        Run("run", "e.json").Exits(0);
        Assert.DoesNotContain("SpreadCheetah", Read("methods.txt"));

        Run("run", "e.json", "--set", """stages=[{ "type": "costing", "rates": [0.001], "cost": 0.001 }]""").Exits(0);
        Assert.Contains("SpreadCheetah", Read("methods.txt"));
    }

    [Fact]
    public void The_summary_of_many_proposals_has_them_all()
    {
        var most = Cost("--rate 0.01%,0.02%,0.03%,0.04%,0.5%").Number("rows.4.yearlyRevenue");
        var summary = Read("out/report.html").Split("</section>")[0];
        Assert.Contains($"0.5% on each side brings in most, {Words.Amount(most)}", summary);
        Assert.Contains("0.04% on each side</th>", summary);
    }

    [Fact]
    public void Amounts_and_percentages_have_no_exponent()
    {
        Assert.Equal("5000 trillion", Words.Amount(5e15));
        Assert.Equal("-0.000955%", Words.Percent(-9.55e-6));
    }

    private JsonNode Cost(string flags)
    {
        string[] arguments = [.. $"{flags} --currency USD --out out --overwrite --json".Split(' ')];
        return Run(["tax", Path.Combine(Examples, "simulated-market.csv"), .. arguments])
            .Exits(0)
            .Document.Stage(0, "costing");
    }
}
