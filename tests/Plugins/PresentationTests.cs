namespace AssetPricing.Plugins.Tests;

/// <summary>How the example's fee stage is shown, with the plug-in and without it.</summary>
public sealed class PresentationTests : Workspace
{
    private const string Finding = "The best fee earns the exchange";

    private string Fees() => Experiment("{ 'type': 'power', 'exponent': 2 }", "{ 'type': 'fee', 'fees': [0.1, 0.2] }");

    [Fact]
    public void A_plug_ins_log_line_reaches_the_runs_log()
    {
        var run = Run("run", Fees(), "--plugin", Example, "--out", "run").Exits(0);

        Assert.Contains("The best fee for power-2 is 0.2.", Read("run/run.log"));
        Assert.Contains("The best fee for power-2 is 0.2.", run.Errors);
    }

    [Fact]
    public void A_report_is_redrawn_with_its_finding_table_and_figure_without_the_plug_in()
    {
        File.Copy(Example, Path.Combine(Folder, "fees.dll"));
        var run = Run("run", Fees(), "--plugin", "fees.dll", "--out", "run").Exits(0);
        var report = Read("run/report.html");
        var figures = Figures("run");
        File.Delete(Path.Combine(Folder, "fees.dll"));

        Redraw("run");

        Assert.Contains(Finding, run.Output);
        Assert.All([Finding, "Liquidity premium", "Revenue by fee"], text => Assert.Contains(text, report));
        Assert.Equal(["fee-revenue.csv", "fee-revenue.svg"], figures.Keys.Order());
        Assert.Equal(report, Read("run/report.html"));
        Assert.Equal(figures, Figures("run"));
    }

    [Fact]
    public void A_sweeps_report_follows_the_headline_and_is_redrawn_without_the_plug_in()
    {
        Run("sweep", Fees(), "--plugin", Example, "--vary", "market.turnover=1e9,2e9", "--out", "sweep").Exits(0);
        var report = Read("sweep/report.html");
        var figures = Figures("sweep");
        var copies = Directory.GetFiles(Path.Combine(Folder, "sweep"), "*.dll", SearchOption.AllDirectories);
        Array.ForEach(copies, File.Delete);

        Redraw("sweep");

        Assert.Contains("Fee revenue (currency a day) runs from", report);
        Assert.Contains("Fee revenue across the runs", report);
        Assert.Equal(report, Read("sweep/report.html"));
        Assert.Equal(figures, Figures("sweep"));
    }

    [Fact]
    public void A_stored_presentation_of_format_version_1_is_redrawn()
    {
        RedrawStored("fee");

        var stored = JsonNode.Parse(Read("presentation.json"))!;
        var stage = stored["stages"]!["fee"]!;
        Assert.Equal(1, (int)stored["formatVersion"]!);
        Assert.Contains((string)stage["findings"]![0]!, Read("report.html"));
        Assert.Contains("Fee revenue (currency a day)", Read("report.html"));
        Assert.Contains("<svg", Read("figures/fee-revenue.svg"));
        var fees = Read("figures/fee-revenue.csv").TrimEnd().Split('\n').Skip(1).Select(row => row.Split(',')[1]);
        Assert.Equal(["0.1", "0.2"], fees);
    }

    [Fact]
    public void A_stored_summary_what_if_and_listing_are_redrawn()
    {
        RedrawStored("costing");

        Assert.All(["3.42 million EUR a year at 0.2% on buyers", "type=\"range\"", "<th scope=\"row\">S003"], part =>
            Assert.Contains(part, Read("report.html"))
        );
    }

    private void RedrawStored(string name)
    {
        foreach (var file in new DirectoryInfo(Path.Combine(AppContext.BaseDirectory, "Stored", name)).GetFiles())
        {
            file.CopyTo(Path.Combine(Folder, file.Name));
        }

        Run("report").Exits(0);
    }
}
